using System.Globalization;
using System.Management.Automation;
using System.Text;
using PsSddm.Matrices;

namespace PsSddm.Binding;

/// <summary>Takes PowerShell's names for encodings, registered names such as windows-1252, and code page numbers.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class EncodingArgumentAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData)
    {
        string name = UserValue.Name(inputData);
        TextInfo local = CultureInfo.CurrentCulture.TextInfo;
        try
        {
            return UserValue.Unwrap(inputData) as Encoding ?? name.ToUpperInvariant() switch
            {
                "UTF8" or "UTF8BOM" or "UTF8NOBOM" or "DEFAULT" => Encoding.UTF8,
                "UTF16" => Encoding.Unicode,
                "BIGENDIANUNICODE" => Encoding.BigEndianUnicode,
                "UTF32" => Encoding.UTF32,
                "BIGENDIANUTF32" => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
                "ANSI" => CodePage(local.ANSICodePage),
                "OEM" => CodePage(local.OEMCodePage),
                _ when int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int page) => CodePage(page),
                _ => CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name),
            };
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new ArgumentTransformationMetadataException($"'{name}' is not an encoding. Try utf8, unicode, windows-1252 or a code page number.", exception);
        }
    }

    private static Encoding CodePage(int page) => CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page);
}

namespace PsSddm;

/// <summary>The formats that matrices and vectors are written in.</summary>
public enum ExportFormat
{
    /// <summary>By the file's extension.</summary>
    Auto,
    MatrixMarket,
    Csv,
}

namespace PsSddm.Runtime;

/// <summary>Hears what a long operation is doing. It is only ever called on the thread that started the operation.</summary>
internal interface IRunObserver
{
    void Progress(string status, double fraction);

    void Verbose(string message);

    void Warning(string message);
}

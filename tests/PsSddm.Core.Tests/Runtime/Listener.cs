using PsSddm.Runtime;

namespace PsSddm.Tests.Runtime;

internal sealed class Listener : IRunObserver
{
    public List<string> Heard { get; } = [];

    public void Progress(string status, double fraction) => Heard.Add(status);

    public void Verbose(string message) => Heard.Add(message);

    public void Warning(string message) => Heard.Add(message);
}

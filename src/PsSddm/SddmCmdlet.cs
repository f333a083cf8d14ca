using System.Diagnostics;
using System.Management.Automation;
using PsSddm.Runtime;
using PsSddm.Solving;

namespace PsSddm;

/// <summary>What every cmdlet shares: Ctrl+C, progress, messages, and the contract's error records.</summary>
public abstract class SddmCmdlet : PSCmdlet, IDisposable
{
    /// <summary>Quick work shows no progress bar, and slow work redraws it no more often than this.</summary>
    private static readonly TimeSpan s_progressInterval = TimeSpan.FromMilliseconds(400);

    private readonly CancellationTokenSource _stop = new();

    private protected SddmCmdlet() => WarmUp.Start();

    /// <summary>Most threads to use; 0 means one a core.</summary>
    private protected virtual int Threads => 0;

    public void Dispose()
    {
        _stop.Dispose();
        GC.SuppressFinalize(this);
    }

    protected override void StopProcessing()
    {
        try
        {
            _stop.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The stop arrived, on another thread, after the cmdlet had ended.
        }
    }

    /// <summary>
    /// Runs core work on a team that ends with the call, so write the result afterwards. A failure becomes a
    /// non-terminating error and gives null: one bad item does not stop the pipeline.
    /// </summary>
    private protected T? Run<T>(object? target, Func<Team, T> work)
        where T : class
    {
        var observer = new Observer(this);
        try
        {
            using var team = new Team(Threads, observer, _stop.Token);
            return work(team);
        }
        catch (OperationCanceledException) when (_stop.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
        catch (Exception exception) when (exception is not (RuntimeException or PipelineStoppedException))
        {
            WriteFailure(exception, target);
            return null;
        }
        finally
        {
            observer.Complete();
        }
    }

    private protected void WriteFailure(Exception exception, object? target) => WriteError(ErrorRecords.From(exception, target));

    private sealed class Observer(SddmCmdlet cmdlet) : IRunObserver
    {
        private long _lastShown = Stopwatch.GetTimestamp();
        private ProgressRecord? _record;

        public void Progress(string status, double fraction)
        {
            if (Stopwatch.GetElapsedTime(_lastShown) >= s_progressInterval)
            {
                _lastShown = Stopwatch.GetTimestamp();
                _record = new ProgressRecord(cmdlet.GetHashCode() & int.MaxValue, cmdlet.MyInvocation.MyCommand.Name, status)
                {
                    PercentComplete = (int)Math.Clamp(100 * fraction, 1, 100),
                };
                cmdlet.WriteProgress(_record);
            }
        }

        public void Verbose(string message) => cmdlet.WriteVerbose(message);

        public void Warning(string message) => cmdlet.WriteWarning(message);

        public void Complete()
        {
            if (_record is not null && !cmdlet.Stopping)
            {
                cmdlet.WriteProgress(new ProgressRecord(_record.ActivityId, _record.Activity, _record.StatusDescription) { RecordType = ProgressRecordType.Completed });
            }
        }
    }
}

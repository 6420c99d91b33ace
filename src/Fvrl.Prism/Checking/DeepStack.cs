using System.Runtime.ExceptionServices;

namespace Fvrl.Prism.Checking;

/// <summary>
/// Runs work that recurses as deep as <see cref="PrismLimits.Depth"/> allows, whatever the caller's stack.
/// </summary>
internal static class DeepStack
{
    // Only the pages that are touched take memory.
    private const int Bytes = 128 << 20;

    /// <summary>Whether this thread is running such work.</summary>
    [field: ThreadStatic]
    public static bool IsCurrent { get; private set; }

    public static T Run<T>(Func<T> work)
    {
        T? result = default;
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            try
            {
                IsCurrent = true;
                result = work();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }

        var thread = new Thread(Work, Bytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result!;
    }
}

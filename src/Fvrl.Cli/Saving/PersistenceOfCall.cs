using Fvrl.Running;

namespace Fvrl.Cli.Saving;

internal static class PersistenceOfCall
{
    extension(Invocation call)
    {
        /// <summary>What --checkpoint and --shard ask for.</summary>
        public Persistence Persistence => call.Once(() => new Persistence(call));

        /// <summary>
        /// Makes the call read these texts in place of files, and take its replications from merged shares.
        /// </summary>
        public void Replay(Dictionary<string, string> sources, Checkpoint? merged)
        {
            call.UseSources(sources);
            call.Once(() => new Persistence(call, merged));
        }
    }
}

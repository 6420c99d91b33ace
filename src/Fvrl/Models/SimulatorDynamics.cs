namespace Fvrl.Models;

/// <summary>A user's simulator, as dynamics.</summary>
internal sealed class SimulatorDynamics<TState>(ISimulator<TState> simulator) : Dynamics
{
    public override Population CreatePopulation(Level level) => new SimulatorPopulation<TState>(simulator, level);
}

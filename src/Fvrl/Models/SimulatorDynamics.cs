namespace Fvrl.Models;

/// <summary>A user's simulator, as dynamics.</summary>
/// <param name="simulator">The simulator.</param>
/// <param name="given">The numbers that describe its states; null to find them there.</param>
internal sealed class SimulatorDynamics<TState>(ISimulator<TState> simulator, StateNumbers<TState>? given) : Dynamics
{
    private readonly Lazy<StateNumbers<TState>> numbers = new(() => given ?? StateNumbers.FoundIn(simulator.Start));

    public override bool DrawsFromStream => true;

    public override string ObservableName(int index) => numbers.Value.Names[index];

    public override Population CreatePopulation(Level level) =>
        new SimulatorPopulation<TState>(simulator, numbers, level);
}

namespace Fvrl.Models;

/// <summary>A user's simulator, as dynamics.</summary>
/// <param name="simulator">The simulator.</param>
/// <param name="given">The numbers that describe its states; null to find them there.</param>
internal sealed class SimulatorDynamics<TState>(ISimulator<TState> simulator, StateNumbers<TState>? given) : Dynamics
{
    // No population is made before the simulator has passed the test of its contract.
    private readonly Lazy<StateNumbers<TState>> numbers = new(() =>
    {
        StateNumbers<TState> found = given ?? StateNumbers.FoundIn(simulator.Start);
        new SimulatorContract<TState>(simulator.Step, simulator.Level, simulator.Copy).Check(simulator.Start, found);
        return found;
    });

    public override HoldingLaw Holding => simulator.DurationsAreMeans ? HoldingLaw.Exponential : HoldingLaw.AsGiven;

    public override bool DrawsFromStream => true;

    public override string ObservableName(int index) => numbers.Value.Names[index];

    public override Population CreatePopulation(Level level) =>
        new SimulatorPopulation<TState>(simulator, numbers.Value, level);
}

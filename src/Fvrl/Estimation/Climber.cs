using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;

namespace Fvrl.Estimation;

/// <summary>
/// One thread's way up the ladder: the ground, and then one rung after another, each started from the entrances that
/// the one before it collected.
/// </summary>
internal sealed class Climber(Model model)
{
    // The Fleming-Viot phase ends at this weight. Going on would spend more on late, light particles than they repay.
    private const double DrainWeight = 0.3;
    private const int GroupBytes = 2 << 20;
    private EntranceSample starts = new(model), entrances = new(model);

    // The run under way, and its present group of particles.
    private Band? band;
    private long patience, particles, particlesLeft, groupsLeft, steps, eventsLeft;
    private int count;
    private bool isDraining;

    public Swarm Swarm { get; } = new(model);

    /// <summary>The entrances that the last band collected.</summary>
    public EntranceSample Entrances => entrances;

    /// <summary>Whether the last run ended because an excursion outlasted its patience.</summary>
    public bool HasAbandoned { get; private set; }

    public void Use(RandomStream random, EventMeter meter) => Swarm.Use(random, meter);

    /// <summary>Makes the ground's band, for chains that are never killed, and forgets earlier entrances.</summary>
    public Band Ground(float ceiling, bool countsAllTime = false)
    {
        entrances.Clear();
        return new Band(float.NegativeInfinity, ceiling)
        {
            Entrances = entrances,
            IsTimed = true,
            CountsAllTime = countsAllTime,
        };
    }

    /// <summary>Makes the entrances just collected the starts of the next rung.</summary>
    public void MoveUp() => (starts, entrances) = (entrances, starts);

    /// <summary>
    /// Runs excursions from the current rung until all have fallen below it. Many particles run as several independent
    /// groups, to stay in the cache.
    /// </summary>
    /// <returns>False if some excursion outlasted <paramref name="patience"/> steps, and was abandoned.</returns>
    public bool Run(Band band, long particles, long patience)
    {
        Begin(band, particles, patience);
        while (HasStep())
        {
            Step();
        }

        return !HasAbandoned;
    }

    /// <summary>
    /// Begins such a run, for a caller that then calls <see cref="Step"/> while <see cref="HasStep"/>.
    /// </summary>
    public void Begin(Band band, long particles, long patience)
    {
        entrances.Clear();
        int largest = Math.Clamp(GroupBytes / Swarm.Particles.BytesPerState, 1024, 1 << 15);
        (this.band, this.patience, this.particles, particlesLeft) = (band, patience, particles, particles);
        (groupsLeft, count, HasAbandoned) = ((particles + largest - 1) / largest, 0, false);
    }

    /// <summary>
    /// Whether the swarm has another step to take. It starts the next group once the last has died out.
    /// </summary>
    public bool HasStep()
    {
        if (count == 0 || Swarm.Count == 0)
        {
            if (groupsLeft == 0)
            {
                return false;
            }

            StartGroup();
        }

        HasAbandoned = steps++ > patience || (eventsLeft -= Swarm.Count) < 0;
        return !HasAbandoned;
    }

    public void Step()
    {
        Swarm.Step(band!);
        if (!isDraining)
        {
            double affordable = Swarm.Count * Swarm.Weight / DrainWeight;
            isDraining = affordable < count;
            Swarm.Replenish((int)Math.Min(count, affordable));
        }
    }

    private void StartGroup()
    {
        count = (int)(particlesLeft / groupsLeft--);
        particlesLeft -= count;

        // A crowd of endless excursions is noticed sooner than a single one.
        (eventsLeft, steps, isDraining) = (patience * (32 + (count / 64)), 0, false);
        Swarm.Start(count, (particles - particlesLeft - count, particles), starts, band!);
    }
}

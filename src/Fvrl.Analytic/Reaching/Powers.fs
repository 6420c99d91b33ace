namespace Fvrl.Analytic

/// One step of a chain in discrete time, or one tick of the Poisson clock that uniformises one in continuous time.
[<NoComparison>]
type internal Tick =
    {
        /// The chances of moving.
        Moves: Rows
        Stays: float[]
        Leaves: float[]
        /// The ticks in a unit of time.
        Rate: float
    }

/// The vectors x, P x + f, P (P x + f) + f and so on, and a weighted sum of them. Nothing is negative.
type internal IPowers =
    abstract Step: unit -> unit
    abstract CurrentLn: state: int -> float
    /// Adds the current vector to the sum, given the logarithm of its weight.
    abstract Accumulate: weightLn: float -> unit
    abstract SumLn: state: int -> float

module internal Powers =
    // A clock a little faster than any state leaves each a self-loop, so that the powers settle.
    [<Literal>]
    let private Headroom = 1.02

    // Smaller doubles are slow, and have lost digits.
    [<Literal>]
    let private Least = 1e-305

    let tick (isDiscrete: bool) (chain: Transient) : Tick =
        let totals = Transient.totals chain
        let fastest = Array.max totals

        let rate =
            if isDiscrete || fastest = 0.0 then
                1.0
            else
                Headroom * fastest

        let stays =
            if isDiscrete then
                chain.Staying
            else
                totals |> Array.map (fun total -> 1.0 - total / rate)

        // Probabilities that were rounded in the model are made to sum to 1.
        let divisors =
            if isDiscrete then
                Array.map2 (+) stays totals
            else
                Array.create totals.Length rate

        {
            Moves =
                Rows.build totals.Length (fun state add ->
                    Rows.iter chain.Inner state (fun target value -> add target (value / divisors[state])))
            Stays = if isDiscrete then Array.map2 (/) stays divisors else stays
            Leaves = Array.map2 (/) chain.Leaving divisors
            Rate = rate
        }

    /// In doubles, which hold some 290 decades below the largest entry.
    let narrow (tick: Tick) (firstLn: float[]) (addedLn: float[]) : IPowers =
        let top = max (Array.max firstLn) (Array.max addedLn) |> max -1e300
        let scaled = Array.map (fun ln -> exp (ln - top))
        let added, sum = scaled addedLn, Array.zeroCreate<float> firstLn.Length
        let vectors = [| scaled firstLn; Array.zeroCreate firstLn.Length |]

        { new IPowers with
            member _.Step() =
                let current, next, stays = vectors[0], vectors[1], tick.Stays
                let first, other, chance = tick.Moves.First, tick.Moves.Other, tick.Moves.Rate

                for state in 0 .. next.Length - 1 do
                    let mutable total = added[state] + stays[state] * current[state]

                    for edge in first[state] .. first[state + 1] - 1 do
                        total <- total + chance[edge] * current[other[edge]]

                    next[state] <- if total < Least then 0.0 else total

                System.Array.Reverse vectors

            member _.CurrentLn state = log (Array.get vectors[0] state) + top

            member _.Accumulate weightLn =
                let weight, current = exp weightLn, vectors[0]

                if weight > Least then
                    for state in 0 .. sum.Length - 1 do
                        sum[state] <- sum[state] + weight * current[state]

            member _.SumLn state = log sum[state] + top
        }

    let private ofLn (ln: float) : Wide =
        let blocks = floor (ln / (256.0 * log 2.0))

        if blocks < -1e8 then
            Wide.zero
        else
            let rest = Wide.ofFloat (exp (ln - blocks * 256.0 * log 2.0))

            { rest with
                Exponent = rest.Exponent + int blocks
            }

    /// With an exponent for each entry: some ten times as slow.
    let wide (tick: Tick) (firstLn: float[]) (addedLn: float[]) : IPowers =
        let chances, stays =
            Array.map Wide.ofFloat tick.Moves.Rate, Array.map Wide.ofFloat tick.Stays

        let added, sum = Array.map ofLn addedLn, Array.create firstLn.Length Wide.zero
        let vectors = [| Array.map ofLn firstLn; Array.copy sum |]

        let ln (value: Wide) =
            if value.Mantissa = 0.0 then -infinity else Wide.ln value

        { new IPowers with
            member _.Step() =
                let current, next = vectors[0], vectors[1]

                for state in 0 .. next.Length - 1 do
                    let mutable total =
                        Wide.add added[state] (Wide.multiply stays[state] current[state])

                    for edge in tick.Moves.First[state] .. tick.Moves.First[state + 1] - 1 do
                        total <- Wide.add total (Wide.multiply chances[edge] current[tick.Moves.Other[edge]])

                    next[state] <- total

                System.Array.Reverse vectors

            member _.CurrentLn state = ln (Array.get vectors[0] state)

            member _.Accumulate weightLn =
                let weight, current = ofLn weightLn, vectors[0]

                for state in 0 .. sum.Length - 1 do
                    sum[state] <- Wide.add sum[state] (Wide.multiply weight current[state])

            member _.SumLn state = ln sum[state]
        }

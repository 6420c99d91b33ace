/// The value with some time left: x' = Q x + source, from the final values. Three methods share the work, none of which
/// subtracts. Uniformisation is cut off relative to the answer. Where rate × time is large, the chain is followed only
/// until it has settled, or else its matrix is squared.
module internal Fvrl.Analytic.Evolution

open MathNet.Numerics

// The relative errors at which the series is cut off, and at which the chain counts as settled.
[<Literal>]
let private CutOff = 1e-14

[<Literal>]
let private Settled = 1e-10

// Doubles hold a value that is within e^−550 of the largest, with room for what adds up to it.
[<Literal>]
let private Depth = 550.0

// Multiplications that take a fraction of a second.
[<Literal>]
let private QuickWork = 1e8

// What an entry with its own exponent costs, in multiplications.
[<Literal>]
let private WideCost = 8.0

[<Literal>]
let private TicksBetweenLooks = 32

/// One solve, in one kind of arithmetic.
[<NoComparison; NoEquality>]
type private Task =
    {
        Paths: Paths
        Tick: Tick
        Ticks: float
        Wanted: int[]
        FirstLn: float[]
        AddedLn: float[]
        Make: float[] -> float[] -> IPowers
        /// Values below this are beyond the arithmetic, so nothing is spent on them.
        FloorLn: float
    }

let private stepped (task: Task) : float[] =
    let powers = task.Make task.FirstLn task.AddedLn

    for _ in 1L .. int64 task.Ticks do
        task.Paths.Cancellation.ThrowIfCancellationRequested()
        powers.Step()

    Array.init task.FirstLn.Length powers.CurrentLn

let private uniformised (task: Task) : float[] =
    let powers, mean = task.Make task.FirstLn task.AddedLn, task.Ticks
    let mostFirst, mostAdded = Array.max task.FirstLn, Array.max task.AddedLn
    let mutable count, total, isDone = 0.0, -infinity, false

    while not isDone do
        task.Paths.Cancellation.ThrowIfCancellationRequested()
        let weightLn = count * log mean - mean - SpecialFunctions.GammaLn(count + 1.0)
        powers.Accumulate weightLn
        total <- Ln.add total weightLn
        count <- count + 1.0

        // Past the mean the weights fall faster than a geometric series, and a vector grows by at most what is added.
        if count > mean + 1.0 && int64 count % 8L = 0L then
            let restLn =
                weightLn - 2.0 * log (1.0 - mean / count)
                + Ln.add mostFirst (mostAdded + log count)

            let least = task.Wanted |> Seq.map powers.SumLn |> Seq.min
            isDone <- restLn < log CutOff + max least task.FloorLn

        powers.Step()

    // The weights' own rounding is nearly the same in all of them.
    let sumLn = total
    Array.init task.FirstLn.Length (fun state -> powers.SumLn state - sumLn)

// The least and the greatest ratio of a vector to the chance of still being undecided. No later tick widens them.
let private ratiosLn (count: int) (above: IPowers) (below: float[]) : float * float =
    let mutable least, most = infinity, -infinity

    for state in 0 .. count - 1 do
        if below[state] > -infinity then
            let ratio = above.CurrentLn state - below[state]
            least <- min least ratio
            most <- max most ratio

    min least most, most

// For a constant chance of leaving at each tick: the chance of staying through the rest, and the ticks stayed.
let private restLn (task: Task) (ticksDone: float) (hazardLn: float) : float * float =
    let hazard = min 1.0 (exp hazardLn)
    let perTick = SpecialFunctions.Log1p -hazard

    let staysLn =
        if task.Paths.IsDiscrete || hazard > 0.25 then
            (task.Ticks - ticksDone) * (if task.Paths.IsDiscrete then perTick else -hazard)
        else
            -task.Ticks * hazard - ticksDone * perTick

    if staysLn > -1e-8 then
        staysLn, log (task.Ticks - ticksDone) + staysLn / 2.0
    else
        staysLn,
        log (
            if staysLn < -1.0 then
                1.0 - exp staysLn
            else
                -2.0 * sinh (staysLn / 2.0) * exp (staysLn / 2.0)
        )
        - hazardLn

// Follows the chain for at most so many ticks, until the bounds that those ratios put on the rest of the time meet.
let private settled (task: Task) (most: float) : float[] option =
    let count = task.FirstLn.Length
    let none = Array.create count -infinity
    let follow (first: float[]) = task.Make first none
    let final, earning = follow task.FirstLn, follow task.AddedLn

    let undecided, leaving =
        follow (Array.zeroCreate count), follow (Array.map log task.Tick.Leaves)

    let moving =
        [
            final, task.FirstLn
            earning, task.AddedLn
            undecided, [| 0.0 |]
            leaving, Array.map log task.Tick.Leaves
        ]
        |> List.filter (fun (_, first) -> Array.max first > -infinity)

    let mutable ticks, found = 0.0, None

    while found.IsNone && ticks < most do
        task.Paths.Cancellation.ThrowIfCancellationRequested()

        for _ in 1..TicksBetweenLooks do
            earning.Accumulate 0.0
            moving |> List.iter (fun (powers, _) -> powers.Step())

        ticks <- ticks + float TicksBetweenLooks
        let alive = Array.init count undecided.CurrentLn
        let finals, earnings = ratiosLn count final alive, ratiosLn count earning alive
        let leastHazard, mostHazard = ratiosLn count leaving alive

        let bound (pick: float * float -> float) (staysLn: float, lastsLn: float) (state: int) =
            Ln.add (earning.SumLn state) (alive[state] + Ln.add (pick finals + staysLn) (pick earnings + lastsLn))

        let lower = bound fst (restLn task ticks mostHazard)
        let upper = bound snd (restLn task ticks leastHazard)

        // A logarithm far from 0 has fewer digits after its point.
        let isTight state =
            upper state < task.FloorLn
            || upper state = lower state
            || upper state - lower state < Settled * (1.0 + abs (upper state) / 100.0)

        // A chain that leaves quickly stays only on the Poisson clock's far left tail, which these bounds leave out.
        let holds = task.Paths.IsDiscrete || mostHazard < log 0.25 || snd finals = -infinity

        if holds && Array.forall isTight task.Wanted then
            found <- Some(Array.init count upper)

    found

let private solve (task: Task) (costOfTick: float) (maySquare: bool) : float[] =
    let direct = (task.Ticks + 10.0 * sqrt task.Ticks) * costOfTick

    let squaring =
        if maySquare then
            Squaring.work task.FirstLn.Length task.Ticks
        else
            infinity

    let affordable = min (min direct squaring) task.Paths.MostWork

    let early =
        if affordable <= QuickWork && min direct squaring = affordable || task.Ticks < 1e4 then
            None
        else
            settled task (min (task.Ticks / 4.0) (affordable / costOfTick / 6.0))

    match early with
    | Some values -> values
    | None when min direct squaring > task.Paths.MostWork ->
        "The time is too long for the chain's size and fastest rate, and the chain does not settle soon enough."
        |> TooMuchWorkException
        |> raise
    | None when squaring < direct && task.Ticks > 100.0 * float task.FirstLn.Length ->
        Squaring.solveLn task.Paths task.Tick (task.FirstLn, task.AddedLn) task.Ticks
    | None ->
        if task.Paths.IsDiscrete then
            stepped task
        else
            uniformised task

/// The natural logarithm of each state's value. Those of the wanted states keep their digits, however small.
let solveLn (paths: Paths) (chain: Transient) (time: float) : float[] =
    if time = 0.0 || chain.Wanted.Length = 0 then
        chain.FinalLn
    else
        let tick = Powers.tick paths.IsDiscrete chain
        let addedLn = chain.SourceLn |> Array.map (fun ln -> ln - log tick.Rate)
        let floorLn = max (Array.max chain.FinalLn) (Array.max addedLn) - Depth
        let cost = float (tick.Moves.Other.Length + 3 * chain.States.Length)

        let task =
            {
                Paths = paths
                Tick = tick
                Ticks = min 1e300 (tick.Rate * time)
                Wanted = chain.Wanted
                FirstLn = chain.FinalLn
                AddedLn = addedLn
                Make = Powers.narrow tick
                FloorLn = floorLn
            }

        let values = solve task cost true

        if chain.Wanted |> Array.exists (fun state -> values[state] < floorLn) then
            solve
                { task with
                    Make = Powers.wide tick
                    FloorLn = -1e10
                }
                (WideCost * cost)
                false
        else
            values

/// The value after very many ticks, by squaring the dense matrix of a short time. Nothing is negative, so each entry
/// keeps its relative accuracy. Each row, with its chance of having left, is scaled back to 1 after every squaring;
/// otherwise its rounding would double each time, and swamp a slow leak.
module internal Fvrl.Analytic.Squaring

open System.Numerics
open System.Threading

/// The most states: two matrices of this size take 256 MB.
[<Literal>]
let MostStates = 4000

// The short time has at most half a tick on average, so more than this many have a chance of 2e-17.
[<Literal>]
let private Terms = 14

// Smaller doubles are slow, and have lost digits.
[<Literal>]
let private Least = 1e-300

/// Where a span of time leads: the chances among the states and of having left them, and what is earned in it.
[<NoComparison>]
type private Span =
    {
        Moves: float[][]
        Left: float[]
        Earned: float[]
    }

/// About its multiplications, which vectors make quicker than a sparse one's.
let work (states: int) (ticks: float) : float =
    if states > MostStates then
        infinity
    else
        pown (float states) 3 * System.Math.Log2(2.0 + ticks) / 6.0

let private addMultiple (target: float[]) (factor: float) (source: float[]) : unit =
    let whole, factors =
        target.Length - target.Length % Vector<float>.Count, Vector factor

    let mutable at = 0

    while at < whole do
        (Vector(target, at) + factors * Vector(source, at)).CopyTo(target, at)
        at <- at + Vector<float>.Count

    for rest in whole .. target.Length - 1 do
        target[rest] <- target[rest] + factor * source[rest]

let private apply (moves: float[][]) (added: float[]) (values: float[]) : float[] =
    moves
    |> Array.mapi (fun state row -> Array.fold2 (fun sum chance value -> sum + chance * value) added[state] row values)

let private normalised (span: Span) : Span =
    span.Moves
    |> Array.iteri (fun state row ->
        let total = Array.sum row + span.Left[state]
        span.Left[state] <- span.Left[state] / total

        for other in 0 .. row.Length - 1 do
            row[other] <- if row[other] < Least then 0.0 else row[other] / total)

    span

let private doubled (cancellation: CancellationToken) (span: Span) : Span =
    let count = span.Left.Length
    let moves = Array.init count (fun _ -> Array.zeroCreate<float> count)

    // A few rows at a time share each row that they read, while it is in the cache.
    for rows in Array.chunkBySize 8 [| 0 .. count - 1 |] do
        cancellation.ThrowIfCancellationRequested()

        for via in 0 .. count - 1 do
            for state in rows do
                let chance = Array.get span.Moves[state] via

                if chance > 0.0 then
                    addMultiple moves[state] chance span.Moves[via]

    normalised
        {
            Moves = moves
            Left = apply span.Moves span.Left span.Left
            Earned = apply span.Moves span.Earned span.Earned
        }

// The span of one more tick, before the given one.
let private after (tick: Tick) (added: float[]) (span: Span) : Span =
    let step (first: float[]) (values: float[]) =
        Array.init values.Length (fun state ->
            let total = ref (first[state] + tick.Stays[state] * values[state])
            Rows.iter tick.Moves state (fun target chance -> total.Value <- total.Value + chance * values[target])
            total.Value)

    let row (state: int) =
        let sum = span.Moves[state] |> Array.map ((*) tick.Stays[state])
        Rows.iter tick.Moves state (fun target chance -> addMultiple sum chance span.Moves[target])
        sum

    {
        Moves = Array.init added.Length row
        Left = step tick.Leaves span.Left
        Earned = step added span.Earned
    }

let private instant (count: int) : Span =
    {
        Moves = Array.init count (fun state -> Array.init count (fun other -> if other = state then 1.0 else 0.0))
        Left = Array.zeroCreate count
        Earned = Array.zeroCreate count
    }

// A Poisson number of ticks with a small mean.
let private mixture (tick: Tick) (added: float[]) (mean: float) : Span =
    let sum, weight = instant added.Length, ref (exp -mean)
    sum.Moves |> Array.iteri (fun state row -> row[state] <- weight.Value)
    let mutable term = instant added.Length

    for count in 1..Terms do
        term <- after tick added term
        weight.Value <- weight.Value * mean / float count
        Array.iter2 (fun row -> addMultiple row weight.Value) sum.Moves term.Moves
        addMultiple sum.Left weight.Value term.Left
        addMultiple sum.Earned weight.Value term.Earned

    normalised sum

/// The logarithm of each state's value after so many ticks (on average, in continuous time), down to some 250 decades
/// below the largest.
let solveLn (paths: Paths) (tick: Tick) (firstLn: float[], addedLn: float[]) (ticks: float) : float[] =
    let top = max (Array.max firstLn) (Array.max addedLn)
    let added = addedLn |> Array.map (fun ln -> exp (ln - top))
    let halvings = max 0.0 (ceil (System.Math.Log2 ticks) + 1.0)

    let mutable span, count =
        if paths.IsDiscrete then
            after tick added (instant added.Length), ticks
        else
            mixture tick added (ticks / 2.0 ** halvings), 2.0 ** halvings

    let mutable values = firstLn |> Array.map (fun ln -> exp (ln - top))

    while count > 0.0 do
        if count % 2.0 = 1.0 then
            values <- apply span.Moves span.Earned values

        count <- floor (count / 2.0)

        if count > 0.0 then
            span <- doubled paths.Cancellation span

    values |> Array.map (fun value -> log value + top)

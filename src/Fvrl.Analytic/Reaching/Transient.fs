namespace Fvrl.Analytic

open System.Collections.Generic

/// Sums of numbers that are held as their natural logarithms.
module internal Ln =
    let add (a: float) (b: float) : float =
        let top = max a b

        if System.Double.IsInfinity top then
            top
        else
            top + log (1.0 + exp (min a b - top))

    let ofFlag (flag: bool) : float = if flag then 0.0 else -infinity

/// The states in which a path is still undecided, numbered afresh. Each has a value x with x' = Q x + source, where Q
/// is the generator among them, so that a path that leaves them earns no more.
[<NoComparison>]
type internal Transient =
    {
        /// Each one's number in the whole chain.
        States: int[]
        Inner: Rows
        /// The rate to all other states.
        Leaving: float[]
        /// In discrete time, the chance of a self-loop; otherwise empty.
        Staying: float[]
        SourceLn: float[]
        /// The value with no time left.
        FinalLn: float[]
        /// Those whose values must keep their digits.
        Wanted: int[]
    }

module internal Transient =
    // Probabilities that sum to within this of 1 have no self-loop but the one that they name.
    [<Literal>]
    let private Rounding = 1e-13

    /// The states that the seeds lead to, going on only from the open ones.
    let spread (rows: Rows) (isOpen: bool[]) (seeds: seq<int>) : bool[] =
        let seen, waiting = Array.zeroCreate<bool> rows.Count, Stack<int>()

        let meet state =
            if not seen[state] then
                seen[state] <- true
                waiting.Push state

        Seq.iter meet seeds

        while waiting.Count > 0 do
            let state = waiting.Pop()

            if isOpen[state] then
                Rows.iter rows state (fun other _ -> meet other)

        seen

    let indices (flags: bool[]) : int[] =
        [| 0 .. flags.Length - 1 |] |> Array.filter (Array.get flags)

    /// The targets, and the states from which a path through open ones comes to a target.
    let leadingTo (rows: Rows) (isOpen: bool[]) (targets: bool[]) : bool[] =
        let passable = Array.map2 (||) isOpen targets

        Rows.build rows.Count (fun state add ->
            if isOpen[state] then
                Rows.iter rows state add)
        |> Rows.transpose
        |> fun into -> spread into passable (indices targets)

    let private staying (chain: SparseChain) (state: int) : float =
        let mutable own, total = 0.0, 0.0

        for edge in chain.Starts.Span[state] .. chain.Starts.Span[state + 1] - 1 do
            total <- total + chain.Rates.Span[edge]

            if chain.Targets.Span[edge] = state then
                own <- own + chain.Rates.Span[edge]

        if total > 1.0 + 1e-4 then
            invalidArg (nameof chain) "In discrete time, a state's probabilities cannot sum to more than 1."

        if total > 1.0 - Rounding then own else own + (1.0 - total)

    /// Keeps the open states that the origins can reach, and in which the value is not 0. A closed state has its value
    /// at once. An open one has it if no time is left, and earns at its rate until then.
    let make (paths: Paths) (rows: Rows) (isOpen: bool[]) (valueLn: float[]) (rateLn: float[]) : Transient =
        let pays =
            Array.init rows.Count (fun state ->
                valueLn[state] > -infinity || isOpen[state] && rateLn[state] > -infinity)

        let reached, useful = spread rows isOpen paths.Origins, leadingTo rows isOpen pays

        let states =
            indices (Array.init rows.Count (fun state -> isOpen[state] && reached[state] && useful[state]))

        let place = Array.create rows.Count -1
        states |> Array.iteri (fun index state -> place[state] <- index)
        let leaving = Array.zeroCreate states.Length
        let sourceLn = states |> Array.map (Array.get rateLn)

        let inner =
            Rows.build states.Length (fun index add ->
                Rows.iter rows states[index] (fun target rate ->
                    if place[target] >= 0 then
                        add place[target] rate
                    else
                        leaving[index] <- leaving[index] + rate
                        sourceLn[index] <- Ln.add sourceLn[index] (log rate + valueLn[target])))

        {
            States = states
            Inner = inner
            Leaving = leaving
            Staying =
                if paths.IsDiscrete then
                    Array.map (staying paths.Chain) states
                else
                    [||]
            SourceLn = sourceLn
            FinalLn = states |> Array.map (Array.get valueLn)
            Wanted = paths.Origins |> Array.map (Array.get place) |> Array.filter ((<=) 0)
        }

    /// Each state's total rate to others.
    let totals (chain: Transient) : float[] =
        chain.Leaving
        |> Array.mapi (fun state leaving ->
            leaving
            + Array.sum chain.Inner.Rate[chain.Inner.First[state] .. chain.Inner.First[state + 1] - 1])

    /// The whole chain's values, with those that were solved for in their places.
    let fill (chain: Transient) (valueLn: float[]) (solvedLn: float[]) : float[] =
        let all = Array.copy valueLn
        chain.States |> Array.iteri (fun index state -> all[state] <- solvedLn[index])
        all

namespace Fvrl.Analytic

open System
open System.Collections.Generic

/// A continuous-time Markov chain as compressed rows. A discrete-time chain is given with its probabilities as rates,
/// which has the same long-run law. Self-loops are ignored, and parallel transitions add up.
[<NoComparison>]
type SparseChain =
    {
        /// The transitions of state i are those from Starts[i] up to Starts[i + 1].
        Starts: ReadOnlyMemory<int>
        /// The state that each transition leads to.
        Targets: ReadOnlyMemory<int>
        /// Each transition's rate, finite and not negative.
        Rates: ReadOnlyMemory<float>
    }

/// Compressed rows with positive rates and no self-loops.
type internal Rows =
    {
        First: int[]
        Other: int[]
        Rate: float[]
    }

    member rows.Count = rows.First.Length - 1

module internal Rows =
    /// Makes rows from a function that passes each state's transitions to its second argument.
    let inline build (count: int) ([<InlineIfLambda>] list: int -> (int -> float -> unit) -> unit) : Rows =
        let first = Array.zeroCreate (count + 1)
        let other, rate = List<int>(), List<float>()

        for state in 0 .. count - 1 do
            list state (fun target value ->
                if target <> state && value > 0.0 then
                    other.Add target
                    rate.Add value)

            first[state + 1] <- other.Count

        {
            First = first
            Other = other.ToArray()
            Rate = rate.ToArray()
        }

    let inline iter (rows: Rows) (state: int) ([<InlineIfLambda>] visit: int -> float -> unit) : unit =
        for edge in rows.First[state] .. rows.First[state + 1] - 1 do
            visit rows.Other[edge] rows.Rate[edge]

    let ofChain (chain: SparseChain) : Rows =
        let count = chain.Starts.Length - 1

        if
            count < 1
            || chain.Starts.Span[count] <> chain.Targets.Length
            || chain.Targets.Length <> chain.Rates.Length
        then
            invalidArg (nameof chain) "There must be a state, and the last start must be the number of transitions."

        build count (fun state add ->
            for edge in chain.Starts.Span[state] .. chain.Starts.Span[state + 1] - 1 do
                let target, rate = chain.Targets.Span[edge], chain.Rates.Span[edge]

                if target < 0 || target >= count || not (rate >= 0.0 && rate < infinity) then
                    invalidArg
                        (nameof chain)
                        "A transition must lead to a state, at a finite rate that is not negative."

                add target rate)

    /// Whether every transition from a state leads to its own class, given the class of each state.
    let staysInClass (rows: Rows) (classes: int[]) (state: int) : bool =
        rows.Other[rows.First[state] .. rows.First[state + 1] - 1]
        |> Array.forall (fun target -> classes[target] = classes[state])

    /// The transitions into each state.
    let transpose (rows: Rows) : Rows =
        let sizes = Array.zeroCreate rows.Count

        for target in rows.Other do
            sizes[target] <- sizes[target] + 1

        let first = Array.scan (+) 0 sizes
        let next = Array.copy first

        let other, rate =
            Array.zeroCreate rows.Other.Length, Array.zeroCreate rows.Other.Length

        for state in 0 .. rows.Count - 1 do
            iter rows state (fun target value ->
                other[next[target]] <- state
                rate[next[target]] <- value
                next[target] <- next[target] + 1)

        {
            First = first
            Other = other
            Rate = rate
        }

    /// The strongly connected components that a state can reach, each after all that it leads to (Tarjan's algorithm).
    let components (start: int) (rows: Rows) : int[][] =
        let number, lowest = Array.create rows.Count -1, Array.zeroCreate rows.Count
        let next = Array.copy rows.First
        let path, waiting, found = Stack [ start ], List<int>(), List<int[]>()

        while path.Count > 0 do
            let state = path.Peek()

            if number[state] < 0 then
                number[state] <- waiting.Count
                lowest[state] <- waiting.Count
                waiting.Add state
            elif next[state] < rows.First[state + 1] then
                let target = rows.Other[next[state]]

                if number[target] < 0 then
                    path.Push target
                else
                    lowest[state] <- min lowest[state] lowest[target]
                    next[state] <- next[state] + 1
            elif lowest[path.Pop()] = number[state] then
                let members =
                    waiting.GetRange(number[state], waiting.Count - number[state]).ToArray()

                waiting.RemoveRange(number[state], members.Length)
                members |> Array.iter (fun each -> lowest[each] <- Int32.MaxValue)
                found.Add(Array.sort members)

        found.ToArray()

namespace Fvrl.Analytic

open System.Threading

/// Where a chain spends its time in the long run, from one starting state.
type LongRun =
    {
        /// The natural logarithm of each state's share of the time; minus infinity for one that is left for good.
        LawLn: float[]
        /// How many closed classes the chain can end in.
        ClosedClasses: int
        /// 0 if the law was found by elimination, and is exact up to rounding. Otherwise, the most by which two runs
        /// of an iteration differ on any state, as a share of its probability.
        Disagreement: float
    }

/// A long-run average, which may lie beyond a double's range.
type LongRunMean =
    {
        /// The nearest double.
        Value: float
        /// The natural logarithm of its magnitude.
        Ln: float
        /// False if the iteration has not converged, or cannot resolve the states that the value rests on.
        IsConverged: bool
    }

/// The long-run law of any finite Markov chain, without subtraction, so that tiny probabilities keep their digits.
module MarkovChain =
    // Counts of multiplications. A thousand million take a second or two.
    [<Literal>]
    let private QuickWork = 2e8

    /// The multiplications that longRun spends at most on a closed class: about a minute's worth.
    let MostWork: float = 4e10

    let private normalised (weightsLn: float[]) : float[] =
        let total = Quadrature.sumLn weightsLn
        weightsLn |> Array.map (fun weight -> weight - total)

    /// The law of an irreducible chain. Where elimination would be slow, iteration is first given a part of that time.
    let private stationary (cancellation: CancellationToken) (work: float) (out: Rows) : float[] * float =
        let into = Rows.transpose out

        let eliminate plan =
            normalised (Elimination.weightsLn cancellation plan out into), 0.0

        match Dissection.plan out into with
        | Some plan when plan.Work <= min work QuickWork -> eliminate plan
        | Some plan when plan.Work <= work ->
            match Iteration.lawLn cancellation (plan.Work / 3.0) out into with
            | law, error when error <= Iteration.Tolerance && Array.min law > log Iteration.Floor + log 1e10 ->
                law, max error System.Double.Epsilon
            | _ -> eliminate plan
        | _ ->
            let law, error = Iteration.lawLn cancellation work out into
            law, max error System.Double.Epsilon

    /// As longRun, but it can be cancelled, and spends about so many multiplications at most on each closed class.
    let longRunWithin (cancellation: CancellationToken) (work: float) (start: int) (chain: SparseChain) : LongRun =
        let rows = Rows.ofChain chain

        if start < 0 || start >= rows.Count then
            invalidArg (nameof start) "The start must be one of the states."

        let components, place = Rows.components start rows, Array.zeroCreate<int> rows.Count

        let isClosed (states: int[]) =
            Array.forall (Rows.staysInClass rows place) states

        components
        |> Array.iteri (fun index states -> states |> Array.iter (fun state -> place[state] <- index))

        let closed, passing = Array.partition isClosed components

        // The chain on some states, numbered by place, and then some more that lead back to the start.
        let solve (states: int[]) (returns: int) =
            if states.Length + returns = 1 then
                [| 0.0 |], 0.0
            else
                states |> Array.iteri (fun index state -> place[state] <- index)

                Rows.build (states.Length + returns) (fun index add ->
                    if index < states.Length then
                        Rows.iter rows states[index] (fun target rate -> add place[target] rate)
                    else
                        add place[start] 1.0)
                |> stationary cancellation work

        // Shrink each closed class to a state that restarts the chain: its weight is then the chance of ending there.
        let chancesLn, chanceError =
            if closed.Length = 1 then
                [| 0.0 |], 0.0
            else
                let transient = Array.concat passing |> Array.sort

                closed
                |> Array.iteri (fun index states ->
                    states |> Array.iter (fun state -> place[state] <- transient.Length + index))

                let law, error = solve transient closed.Length
                normalised law[transient.Length ..], error

        let lawLn = Array.create rows.Count -infinity

        let fill (states: int[]) (chanceLn: float) =
            let law, error = solve states 0
            states |> Array.iteri (fun index state -> lawLn[state] <- chanceLn + law[index])
            error

        let error = Array.map2 fill closed chancesLn |> Array.max

        {
            LawLn = lawLn
            ClosedClasses = closed.Length
            Disagreement = chanceError + error
        }

    /// The long-run law from a state: each closed class's stationary law, times the chance of ending in that class.
    let longRun (start: int) (chain: SparseChain) : LongRun =
        longRunWithin CancellationToken.None MostWork start chain

    /// The long-run average of what each state earns in a unit of time.
    let mean (rewards: float[]) (law: LongRun) : LongRunMean =
        let partLn (sign: float) =
            Array.map2 (fun reward shareLn -> log (max 0.0 (sign * reward)) + shareLn) rewards law.LawLn
            |> Quadrature.sumLn

        let gains, losses = partLn 1.0, partLn -1.0
        let top = max gains losses

        let ln =
            if top = -infinity then
                top
            else
                top + log (1.0 - exp (min gains losses - top))

        let largest =
            Array.fold2
                (fun most reward shareLn -> if shareLn > -infinity then max most (abs reward) else most)
                0.0
                rewards
                law.LawLn

        {
            Value = if losses > gains then -exp ln else exp ln
            Ln = ln
            IsConverged =
                law.Disagreement = 0.0
                || (law.Disagreement <= 100.0 * Iteration.Tolerance
                    && top >= log largest + log Iteration.Floor + log 1e10)
        }

namespace Fvrl.Analytic

open MathNet.Numerics.LinearAlgebra

/// A small Markov reward process with one recurrent class, given by its matrix P of transition chances and each state's
/// expected reward g. A decision process under a randomised policy is one.
module RewardProcess =
    /// Marks the states that can reach a target by way of unmarked ones.
    let private markReaching (chances: float[][]) (marked: bool[]) (target: int) : unit =
        let mutable pending = [ target ]
        marked[target] <- true

        while not pending.IsEmpty do
            let column = pending.Head
            pending <- pending.Tail

            for row in 0 .. chances.Length - 1 do
                if not marked[row] && chances[row][column] > 0.0 then
                    marked[row] <- true
                    pending <- row :: pending

    // If some state can be reached from all, so can the last one at which a sweep over the states has to start anew.
    let private hasOneRecurrentClass (chances: float[][]) : bool =
        let swept, reaching =
            Array.create chances.Length false, Array.create chances.Length false

        let mutable last = 0

        for state in 0 .. chances.Length - 1 do
            if not swept[state] then
                markReaching chances swept state
                last <- state

        markReaching chances reaching last
        Array.forall id reaching

    // I - P + 1 1ᵀ is regular. With it, π solves π A = 1ᵀ, and A v = g gives the differential rewards up to a constant.
    let private fundamental (chances: float[][]) : Matrix<float> =
        // Math.NET solves a singular system without complaint.
        if chances.Length = 0 || not (hasOneRecurrentClass chances) then
            invalidArg (nameof chances) "The process must have exactly one recurrent class."

        let entry row column =
            (if row = column then 2.0 else 1.0) - chances[row][column]

        Matrix<float>.Build.Dense(chances.Length, chances.Length, entry)

    let private vector (entries: float[]) : Vector<float> =
        Vector<float>.Build.DenseOfArray entries

    let private stationary (chances: float[][]) : Vector<float> =
        (fundamental chances).Transpose().Solve(vector (Array.create chances.Length 1.0))

    /// The long-run reward for each step, λ = π g.
    let averageReward (chances: float[][]) (rewards: float[]) : float =
        (stationary chances).DotProduct(vector rewards)

    /// The derivative of λ with respect to a parameter, from those of P and g: π (g′ + P′ v), where v holds the
    /// differential rewards (Marbach and Tsitsiklis, Proposition 1).
    let derivative (chances: float[][]) (rewards: float[]) (chanceSlopes: float[][]) (rewardSlopes: float[]) : float =
        let differential = (fundamental chances).Solve(vector rewards)

        Array.map2 (fun slopes slope -> slope + differential.DotProduct(vector slopes)) chanceSlopes rewardSlopes
        |> vector
        |> (stationary chances).DotProduct

    /// The idealised gradient ascent θ ← θ + stepSize × gradient θ: the start, and θ after each iteration.
    let ascend (gradient: float[] -> float[]) (stepSize: float) (iterations: int) (start: float[]) : float[][] =
        let step (theta: float[]) (_: int) =
            Array.map2 (fun value slope -> value + stepSize * slope) theta (gradient theta)

        Array.scan step start [| 1..iterations |]

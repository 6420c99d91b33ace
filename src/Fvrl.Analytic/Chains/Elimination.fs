/// The stationary law by the elimination of Grassmann, Taksar and Heyman. Removing state k adds q(i,k) q(k,j) / S(k) to
/// each rate q(i,j), where S(k) is the sum of k's rates to the states that are left. Nothing is subtracted, so each
/// probability keeps its relative accuracy. Every number has an exponent of its own, so nothing underflows either.
module internal Fvrl.Analytic.Elimination

open System
open System.Collections.Generic
open System.Numerics
open System.Threading
open Fvrl.Analytic.Dissection

/// The exponent of zero.
[<Literal>]
let private Bottom = -1e15

/// Pivots that are applied to a row while it is in the cache.
[<Literal>]
let private Panel = 16

/// 2^n for a whole n up to 0. Far below, any number that is too small to count will do.
let inline private power (n: float) : float =
    BitConverter.Int64BitsToDouble(int64 (1023.0 + (if n < -500.0 then -500.0 else n)) <<< 52)

let inline private powers (n: Vector<float>) : Vector<float> =
    let biased = Vector.MaxNative(n, Vector -500.0) + Vector 4503599627371519.0
    Vector.AsVectorDouble(Vector.ShiftLeft(Vector.AsVectorInt64 biased, 52))

/// Numbers Mantissa × 2^Exponent. A mantissa is 0 or at least 1, and sums are not normalised: they grow only slowly.
[<Sealed>]
type Numbers(count: int) =
    member val Mantissa: float[] = Array.zeroCreate count
    member val Exponent: float[] = Array.create count Bottom

    member this.Set(at: int, mantissa: float, exponent: float) : unit =
        let shift = if mantissa > 0.0 then Math.ILogB mantissa else 0
        this.Mantissa[at] <- Math.ScaleB(mantissa, -shift)
        this.Exponent[at] <- if mantissa > 0.0 then exponent + float shift else Bottom

    member this.Add(at: int, mantissa: float, exponent: float) : unit =
        let gap = exponent - this.Exponent[at]

        if gap > 0.0 then
            this.Mantissa[at] <- mantissa + this.Mantissa[at] * power -gap
            this.Exponent[at] <- exponent
        else
            this.Mantissa[at] <- this.Mantissa[at] + mantissa * power gap

    member this.AddProduct(at: int, left: Numbers, i: int, right: Numbers, j: int) : unit =
        if left.Mantissa[i] > 0.0 && right.Mantissa[j] > 0.0 then
            this.Add(at, left.Mantissa[i] * right.Mantissa[j], left.Exponent[i] + right.Exponent[j])

    member this.SetRatio(at: int, above: Numbers, i: int, below: Numbers, j: int) : unit =
        this.Set(at, above.Mantissa[i] / below.Mantissa[j], above.Exponent[i] - below.Exponent[j])

    member this.SetLn(at: int, ln: float) : unit =
        let twos = floor (ln / log 2.0)
        this.Set(at, (if ln > -infinity then exp (ln - twos * log 2.0) else 0.0), twos)

    member this.Ln(at: int) : float =
        log this.Mantissa[at] + this.Exponent[at] * log 2.0

/// Adds a multiple of one row to another, between two columns that are multiples of the vector's width.
let private addRow
    (target: Numbers)
    (row: int)
    (source: Numbers)
    (from: int)
    (factor: Numbers)
    (first: int)
    (last: int)
    =
    let mantissa, exponent = Vector factor.Mantissa[0], Vector factor.Exponent[0]

    let ownM, ownE, otherM, otherE =
        target.Mantissa, target.Exponent, source.Mantissa, source.Exponent

    let mutable column = first

    while column < last do
        let own, other =
            Vector(ownE, row + column), Vector(otherE, from + column) + exponent

        let top = Vector.MaxNative(own, other)
        let added = Vector(otherM, from + column) * mantissa * powers (other - top)
        (Vector(ownM, row + column) * powers (own - top) + added).CopyTo(ownM, row + column)
        top.CopyTo(ownE, row + column)
        column <- column + Vector<float>.Count

let padded (size: int) : int =
    (size + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count

/// Eliminates a front's pivots in place. Each one's diagonal entry becomes its sum S, and its column is left as it
/// was then. Each state's rate of leaving the chain altogether counts in S, and is passed on as the others are.
let private eliminate (cancellation: CancellationToken) (front: Front) (matrix: Numbers) (leaving: Numbers) : unit =
    let size = front.States.Length
    let width, factor = padded size, Numbers 1
    let chances, exits = Numbers(min Panel front.Pivots * width), Numbers Panel

    for first in 0..Panel .. front.Pivots - 1 do
        cancellation.ThrowIfCancellationRequested()
        let last = min front.Pivots (first + Panel)

        for i in first .. size - 1 do
            let row = i * width

            for k in first .. min i last - 1 do
                if matrix.Mantissa[row + k] > 0.0 then
                    factor.Set(0, matrix.Mantissa[row + k], matrix.Exponent[row + k])
                    addRow matrix row chances ((k - first) * width) factor (k - k % Vector<float>.Count) width
                    leaving.AddProduct(front.States[i], factor, 0, exits, k - first)

            if i < last then
                let state = front.States[i]
                matrix.Set(row + i, leaving.Mantissa[state], leaving.Exponent[state])

                for j in i + 1 .. size - 1 do
                    matrix.Add(row + i, matrix.Mantissa[row + j], matrix.Exponent[row + j])

                exits.SetRatio(i - first, leaving, state, matrix, row + i)

                for j in 0 .. size - 1 do
                    let share =
                        if j > i then
                            matrix.Mantissa[row + j] / matrix.Mantissa[row + i]
                        else
                            0.0

                    chances.Set((i - first) * width + j, share, matrix.Exponent[row + j] - matrix.Exponent[row + i])

/// A block of a front's matrix, row by row.
let private block (matrix: Numbers) (size: int) (corner: int) (columns: int) : Numbers =
    let copy = Numbers((size - corner) * columns)

    for i in corner .. size - 1 do
        Array.Copy(matrix.Mantissa, i * padded size + corner, copy.Mantissa, (i - corner) * columns, columns)
        Array.Copy(matrix.Exponent, i * padded size + corner, copy.Exponent, (i - corner) * columns, columns)

    copy

/// Eliminates every front, and returns what a function keeps of each one's matrix.
let factorise
    (cancellation: CancellationToken)
    (plan: Plan)
    (out: Rows, into: Rows)
    (leaving: Numbers)
    (keep: Front -> Numbers -> 'Kept)
    : 'Kept[] =
    let matrix =
        Numbers(
            plan.Fronts
            |> Seq.map (fun front -> pown (padded front.States.Length) 2)
            |> Seq.max
        )

    let inherited = Array.init plan.Fronts.Length (fun _ -> List<int[] * Numbers>())
    let place, rate = Array.zeroCreate<int> out.Count, Numbers 1

    plan.Fronts
    |> Array.mapi (fun index front ->
        let size = front.States.Length
        let width = padded size
        Array.Clear(matrix.Mantissa, 0, size * width)
        Array.Fill(matrix.Exponent, Bottom, 0, size * width)
        front.States |> Array.iteri (fun i state -> place[state] <- i)

        let enter source target value =
            rate.Set(0, value, 0.0)
            matrix.Add(place[source] * width + place[target], rate.Mantissa[0], rate.Exponent[0])

        for state in front.States[.. front.Pivots - 1] do
            Rows.iter out state (fun target value ->
                if plan.Owner[target] >= index then
                    enter state target value)

            Rows.iter into state (fun source value ->
                if plan.Owner[source] > index then
                    enter source state value)

        for states, rates in inherited[index] do
            for i in 0 .. states.Length - 1 do
                for j in 0 .. states.Length - 1 do
                    let at = i * states.Length + j
                    matrix.Add(place[states[i]] * width + place[states[j]], rates.Mantissa[at], rates.Exponent[at])

        inherited[index].Clear()
        eliminate cancellation front matrix leaving

        if size > front.Pivots then
            let rest = front.States[front.Pivots ..]
            inherited[plan.Owner[rest[0]]].Add(rest, block matrix size front.Pivots rest.Length)

        keep front matrix)

/// The natural logarithms of numbers that are in proportion to the stationary law, the largest of them near 0.
let weightsLn (cancellation: CancellationToken) (plan: Plan) (out: Rows) (into: Rows) : float[] =
    let law = Numbers out.Count

    let columns =
        factorise cancellation plan (out, into) (Numbers out.Count) (fun front matrix ->
            block matrix front.States.Length 0 front.Pivots)

    // In the chain of k and the later states, what flows into k equals what flows out. The last state sets the scale.
    for front, rates in Array.zip plan.Fronts columns |> Array.rev do
        for k in front.Pivots - 1 .. -1 .. 0 do
            let state, sum = front.States[k], k * front.Pivots + k

            for i in k + 1 .. front.States.Length - 1 do
                let source, at = front.States[i], i * front.Pivots + k
                law.Add(state, law.Mantissa[source] * rates.Mantissa[at], law.Exponent[source] + rates.Exponent[at])

            if k = front.States.Length - 1 then
                law.Set(state, 1.0, 0.0)
            else
                law.Set(state, law.Mantissa[state] / rates.Mantissa[sum], law.Exponent[state] - rates.Exponent[sum])

    let top = Array.max law.Exponent
    Array.map2 (fun mantissa exponent -> log mantissa + (exponent - top) * log 2.0) law.Mantissa law.Exponent

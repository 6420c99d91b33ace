/// Sums and integrals of positive terms that are given by their logarithms.
module internal Fvrl.Analytic.Quadrature

open System.Collections.Generic
open MathNet.Numerics.Integration

let private rule = GaussLegendreRule(0.0, 1.0, 16)

let sumLn (terms: float[]) : float =
    match Array.fold max -infinity terms with
    | top when top = -infinity -> top
    | top -> top + log (terms |> Array.sumBy (fun term -> exp (term - top)))

/// The points of Gauss and Legendre's rule on one panel, each with the logarithm of its weight.
let panel (low: float) (high: float) : (float * float)[] =
    Array.init rule.Order (fun i -> low + (high - low) * rule.GetAbscissa i, log ((high - low) * rule.GetWeight i))

/// The logarithm of the integral from 0 to a length, of a smooth function that changes at most at some rate. The panels
/// begin narrow at both ends, where it may be steep, and are halved until that changes nothing.
let integrateLn (valueLn: float -> float) (rate: float) (length: float) : float =
    let over (low, high) =
        panel low high |> Array.map (fun (at, weight) -> weight + valueLn at) |> sumLn

    let depth = int (ceil (log (2.0 + rate * length) / log 2.0))
    let half = [| for level in depth .. -1 .. 1 -> length / 2.0 ** float level |]

    let panels =
        Array.concat
            [
                [| 0.0 |]
                half
                half |> Array.rev |> Array.tail |> Array.map ((-) length)
                [| length |]
            ]
        |> Array.pairwise
        |> Array.map (fun ends -> ends, over ends)

    let rough = panels |> Array.map snd |> sumLn
    let pending, settled = Stack panels, List<float>()

    while pending.Count > 0 do
        let (low, high), whole = pending.Pop()
        let middle = (low + high) / 2.0
        let left, right = over (low, middle), over (middle, high)
        let scale = max rough whole

        // Rounding grows with the size of the logarithms.
        if
            abs (exp (sumLn [| left; right |] - scale) - exp (whole - scale)) > 1e-13 * (10.0 + abs scale)
            && rate * (high - low) > 1.0
        then
            pending.Push(((low, middle), left))
            pending.Push(((middle, high), right))
        else
            settled.AddRange [ left; right ]

    sumLn (settled.ToArray())

namespace Fvrl.Analytic

open System
open MathNet.Numerics
open MathNet.Numerics.RootFinding

/// The law of a service time. A cv is the standard deviation over the mean.
[<RequireQualifiedAccess; NoComparison>]
type ServiceLaw =
    | Exponential of mean: float
    | Gamma of mean: float * cv: float
    | Lognormal of mean: float * cv: float
    | Weibull of mean: float * cv: float
    /// Two exponential phases with balanced means.
    | Hyperexponential of mean: float * cv: float
    | Pareto of mean: float * shape: float
    | Uniform of low: float * high: float
    /// Each of some times with equal chance. One time is a fixed service.
    | Measured of times: float[]

/// A law's moments, and the law as weighted points.
module internal Service =
    let mean (law: ServiceLaw) : float =
        match law with
        | ServiceLaw.Exponential mean
        | ServiceLaw.Gamma(mean, _)
        | ServiceLaw.Lognormal(mean, _)
        | ServiceLaw.Weibull(mean, _)
        | ServiceLaw.Hyperexponential(mean, _)
        | ServiceLaw.Pareto(mean, _) -> mean
        | ServiceLaw.Uniform(low, high) -> (low + high) / 2.0
        | ServiceLaw.Measured times -> Array.average times

    /// E S² over the square of the mean.
    let secondMoment (law: ServiceLaw) : float =
        let unit = mean law

        match law with
        | ServiceLaw.Exponential _ -> 2.0
        | ServiceLaw.Gamma(_, cv)
        | ServiceLaw.Lognormal(_, cv)
        | ServiceLaw.Weibull(_, cv)
        | ServiceLaw.Hyperexponential(_, cv) -> 1.0 + cv * cv
        | ServiceLaw.Pareto(_, shape) ->
            if shape > 2.0 then
                1.0 + 1.0 / (shape * (shape - 2.0))
            else
                infinity
        | ServiceLaw.Uniform(low, high) -> 1.0 + ((high - low) / unit) ** 2.0 / 12.0
        | ServiceLaw.Measured times -> times |> Array.averageBy (fun time -> (time / unit) ** 2.0)

    let private weibullShape (cv: float) =
        let excess shape =
            SpecialFunctions.GammaLn(1.0 + 2.0 / shape)
            - 2.0 * SpecialFunctions.GammaLn(1.0 + 1.0 / shape)
            - log (1.0 + cv * cv)

        Bisection.FindRoot(Func<float, float> excess, 0.05, 1000.0, 1e-12, 200)

    // The logarithm of the density of u = log (time / mean), and the power of the time by which the tail falls.
    let private densityLn (law: ServiceLaw) : (float -> float) * float =
        let exponential rate u = log rate + u - rate * exp u

        match law with
        | ServiceLaw.Gamma(_, cv) ->
            let shape = 1.0 / (cv * cv)
            let constant = shape * log shape - SpecialFunctions.GammaLn shape
            (fun u -> constant + shape * (u - exp u)), 1.0
        | ServiceLaw.Lognormal(_, cv) ->
            let variance = log (1.0 + cv * cv)

            (fun u ->
                -((u + variance / 2.0) ** 2.0) / (2.0 * variance)
                - log (2.0 * Math.PI * variance) / 2.0),
            1.0
        | ServiceLaw.Weibull(_, cv) ->
            let shape = weibullShape cv
            let shift = SpecialFunctions.GammaLn(1.0 + 1.0 / shape)
            (fun u -> log shape + exponential 1.0 (shape * (u + shift))), max 1.0 shape
        | ServiceLaw.Hyperexponential(_, cv) ->
            let quick = (1.0 + sqrt ((cv * cv - 1.0) / (cv * cv + 1.0))) / 2.0

            let phase chance u =
                log chance + exponential (2.0 * chance) u

            (fun u -> Quadrature.sumLn [| phase quick u; phase (1.0 - quick) u |]), 1.0
        | ServiceLaw.Pareto(_, shape) -> (fun u -> log shape - shape * (u - log (1.0 - 1.0 / shape))), 1.0
        | _ -> exponential 1.0, 1.0

    // No law of a variation up to 100 has mass that matters outside these logarithms, but for a gamma law near 0.
    [<Literal>]
    let private Lowest = -460.0

    [<Literal>]
    let private Highest = 500.0

    // Panels in the logarithm of the time. Above a quarter of the mean they also resolve the Poisson chances.
    let private continuous (count: int) (lowest: float) (highest: float) (law: ServiceLaw) : (float * float)[] =
        let density, power = densityLn law
        let coarse = min 0.5 (sqrt (secondMoment law - 1.0))
        let fine = min coarse (2.0 / sqrt (float count) / power)

        let matters u =
            density u + max u 0.0 > -(750.0 + 12.0 * float count)

        lowest
        |> Array.unfold (fun low ->
            let high = min highest (low + (if low > -2.0 && low < 30.0 then fine else coarse))
            if low < highest then Some((low, high), high) else None)
        |> Array.filter (fun (low, high) -> matters low || matters high)
        |> Array.collect (fun (low, high) -> Quadrature.panel low high)
        |> Array.map (fun (u, weight) -> exp u, weight + density u)

    /// Times in units of the mean, in rising order, each with the logarithm of its weight. They integrate the chances
    /// of up to so many Poisson arrivals, and anything that is linear beyond a given time.
    let points (count: int) (linearFrom: float) (law: ServiceLaw) : (float * float)[] =
        let unit = mean law

        match law with
        | ServiceLaw.Measured times ->
            Array.countBy id times
            |> Array.sortBy fst
            |> Array.map (fun (time, same) -> time / unit, log (float same / float times.Length))
        | ServiceLaw.Uniform(low, high) ->
            let panels = 8 + count / 4

            Array.init panels (fun i -> Quadrature.panel (float i / float panels) (float (i + 1) / float panels))
            |> Array.collect (Array.map (fun (part, weight) -> (low + part * (high - low)) / unit, weight))
        | ServiceLaw.Pareto(_, shape) ->
            let least = log (1.0 - 1.0 / shape)
            let last = max least (log linearFrom)
            Array.append (continuous count least last law) [| exp (last - least), shape * (least - last) |]
        | ServiceLaw.Gamma(_, cv) ->
            let below = (fst (densityLn law)) Lowest + 2.0 * log cv
            Array.append [| 0.0, below |] (continuous count Lowest Highest law)
        | _ -> continuous count Lowest Highest law

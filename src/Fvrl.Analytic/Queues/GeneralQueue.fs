/// One server with Poisson arrivals and any law of service: M/G/1/K, by the chain of the jobs that each departure
/// leaves behind, and M/G/1. The capacity K counts the job in service.
///
/// Let N be the arrivals in one service. The chain steps down past a cut only if N = 0, so balancing each cut gives its
/// law from P(N > k) alone. The jobs lost in a service are a sum of those tails too, and so nothing is subtracted.
module Fvrl.Analytic.GeneralQueue

/// The largest capacity that the functions here take on: some seconds' worth.
[<Literal>]
let MostCapacity = 3000

let private load (arrivalRate: float) (law: ServiceLaw) =
    Rate.check (nameof arrivalRate) arrivalRate
    Rate.check (nameof law) (Service.mean law)
    arrivalRate * Service.mean law

// A Poisson count is this far from its mean with a chance below 1e-20.
let private farAbove (count: float) = count + 10.0 * sqrt count + 40.0

// A term under 1e-24 of its sum is dropped, and so are those after it, which are less.
[<Literal>]
let private Negligible = 1e-24

// P(N = 0); and for k up to K, P(N > k) and E max(0, N - k).
let private arrivals (rho: float) (law: ServiceLaw) (capacity: int) : Wide * Wide[] * Wide[] =
    let overflowing = farAbove (float capacity)
    let points = Service.points capacity (overflowing / rho) law

    let usual, long =
        points |> Array.partition (fun (time, _) -> rho * time < overflowing)

    let chances = Array.create (int (farAbove overflowing)) Wide.zero
    let negligible = Wide.ofFloat Negligible

    // From the longest time down, so that a shorter one can stop where its terms no longer show.
    for time, weight in Array.rev usual do
        let count = rho * time
        let mutable term, k = Wide.ofLn (weight - count), 0

        while k < chances.Length
              && (float k <= count || Wide.exceeds term (Wide.multiply negligible chances[k])) do
            chances[k] <- Wide.add chances[k] term
            k <- k + 1
            term <- Wide.multiply term (Wide.ofFloat (count / float k))

    let ofLong (termLn: float -> float) =
        long
        |> Array.map (fun (time, weight) -> weight + termLn (rho * time))
        |> Quadrature.sumLn
        |> Wide.ofLn

    let above = Array.scanBack Wide.add (Array.tail chances) Wide.zero
    let longShare = ofLong (fun _ -> 0.0)
    let beyond = Array.scanBack Wide.add above Wide.zero
    let longExcess = ofLong (fun count -> log (count - float capacity))

    Wide.add chances[0] (ofLong (~-)),
    Array.init (capacity + 1) (fun k -> Wide.add above[k] longShare),
    Array.init (capacity + 1) (fun k ->
        Wide.sum
            [|
                beyond[k]
                longExcess
                Wide.multiply longShare (Wide.ofFloat (float (capacity - k)))
            |])

// The law that departures leave, on 0..K-1, and the mean number of jobs lost in a service.
let private solve (arrivalRate: float) (law: ServiceLaw) (capacity: int) : Wide[] * Wide =
    if capacity < 1 || capacity > MostCapacity then
        invalidArg (nameof capacity) "The capacity must be from 1 to MostCapacity."

    let none, above, excess = arrivals (load arrivalRate law) law capacity

    // A load so heavy that no service is without an arrival is as good as one where next to none is.
    let down = Wide.add none (Wide.ofLn -1e4)
    let weights = Array.create capacity Wide.one

    for j in 0 .. capacity - 2 do
        let fromBusy = Wide.sumOfProducts weights above (j + 1) 1 1 j
        weights[j + 1] <- Wide.divide (Wide.add above[j] fromBusy) down

    let total = Wide.sum weights
    let left = weights |> Array.map (fun weight -> Wide.divide weight total)

    left,
    left
    |> Array.mapi (fun jobs chance -> Wide.multiply chance excess[capacity - max jobs 1])
    |> Wide.sum

/// The natural logarithm of the share of arrivals lost.
let blockingLn (arrivalRate: float) (law: ServiceLaw) (capacity: int) : float =
    let _, lost = solve arrivalRate law capacity
    Wide.ln (Wide.divide lost (Wide.add Wide.one lost))

/// The natural logarithm of the mean wait of the jobs admitted, by Little's law.
let meanWaitLn (arrivalRate: float) (law: ServiceLaw) (capacity: int) : float =
    let left, lost = solve arrivalRate law capacity

    Array.append left [| lost |]
    |> Array.mapi (fun jobs weight -> Wide.multiply weight (Wide.ofFloat (float (max 0 (jobs - 1)))))
    |> Wide.sum
    |> fun waiting -> Wide.ln waiting - log arrivalRate

/// The mean wait with endless room, λ E S² / (2 (1 - ρ)). It is infinite if E S² is, or if the load is 1 or more.
let pollaczekKhinchine (arrivalRate: float) (law: ServiceLaw) : float =
    match load arrivalRate law with
    | rho when rho < 1.0 -> rho * Service.mean law * Service.secondMoment law / (2.0 * (1.0 - rho))
    | _ -> infinity

namespace Fvrl.Analytic

open MathNet.Numerics.LinearAlgebra

/// One station of a Jackson network: exponential servers, with endless room.
[<NoComparison>]
type JacksonStation =
    {
        /// The rate of Poisson arrivals from outside, or 0.
        ArrivalRate: float
        /// μ, of one server.
        ServiceRate: float
        /// c.
        Servers: int
        /// The chance that a served job goes to each station. The rest leave.
        Next: float[]
    }

/// In an open Jackson network each station is, to a job that arrives, the M/M/c queue with the flow that the traffic
/// equations give it.
module Jackson =
    /// The most steps of uniformisation, times the stations, that responseTailLn takes on.
    [<Literal>]
    let MostSteps = 1e8

    /// The rate of all arrivals at each station.
    let flows (stations: JacksonStation[]) : float[] =
        let count = stations.Length

        if stations |> Array.exists (fun station -> station.Next.Length <> count) then
            invalidArg (nameof stations) "Each station needs one routing chance for each station."

        let balance =
            Matrix<float>
                .Build
                .Dense(count, count, fun into from -> (if into = from then 1.0 else 0.0) - stations[from].Next[into])

        balance.Solve(Vector<float>.Build.DenseOfArray(stations |> Array.map _.ArrivalRate)).ToArray()

    /// One station, as a job that comes to it finds it.
    let station (stations: JacksonStation[]) (index: int) : MarkovStation =
        {
            ArrivalRate = (flows stations)[index]
            ServiceRate = stations[index].ServiceRate
            Servers = stations[index].Servers
            Capacity = None
            PatienceRate = 0.0
            Sources = None
        }

    let private overVisitsLn (timeLn: MarkovStation -> float) (stations: JacksonStation[]) =
        let entering = stations |> Array.sumBy _.ArrivalRate

        Array.init stations.Length (station stations)
        |> Array.filter (fun queue -> queue.ArrivalRate > 0.0)
        |> Array.map (fun queue -> log (queue.ArrivalRate / entering) + timeLn queue)
        |> Quadrature.sumLn

    /// The natural logarithm of the mean of all a job's waits together.
    let meanWaitLn (stations: JacksonStation[]) : float =
        overVisitsLn Waiting.meanWaitLn stations

    /// The natural logarithm of the mean time from entering the network to leaving it.
    let meanResponseLn (stations: JacksonStation[]) : float =
        stations
        |> overVisitsLn (fun queue -> Quadrature.sumLn [| Waiting.meanWaitLn queue; -log queue.ServiceRate |])

    /// Whether each station has one server, and no station leads to another by two ways, or back to itself. A job then
    /// cannot be overtaken, and its times at the stations are independent.
    let isOvertakeFree (stations: JacksonStation[]) : bool =
        let count = stations.Length

        let hops =
            Matrix<float>
                .Build.Dense(count, count, fun from into -> if stations[from].Next[into] > 0.0 then 1.0 else 0.0)

        let ways =
            Array.scan (fun (power: Matrix<float>) _ -> power * hops) (Matrix<float>.Build.DenseIdentity count) stations
            |> Array.reduce (+)

        stations |> Array.forall (fun each -> each.Servers = 1)
        && ways.ForAll(fun each -> each <= 1.0)

    /// The natural logarithm of the share of jobs that are in an overtake-free network for longer than a time. The time
    /// at each station is exponential with rate μ - flow, so the whole is of phase type, and is found by
    /// uniformisation.
    let responseTailLn (stations: JacksonStation[]) (time: float) : float =
        let rates =
            flows stations
            |> Array.map2 (fun (each: JacksonStation) flow -> each.ServiceRate - flow) stations

        let quickest, entering = Array.max rates, stations |> Array.sumBy _.ArrivalRate
        let expected = quickest * time
        let steps = expected + 12.0 * sqrt expected + 60.0 + float stations.Length

        if
            not (isOvertakeFree stations)
            || Array.min rates <= 0.0
            || steps * float stations.Length > MostSteps
        then
            invalidArg (nameof stations) "The network must be overtake-free and stable, and the time within MostSteps."

        let inflows =
            Array.init stations.Length (fun into ->
                stations
                |> Array.mapi (fun from each ->
                    from,
                    Wide.ofFloat (
                        if from = into then
                            1.0 - rates[from] / quickest
                        else
                            each.Next[into] * rates[from] / quickest
                    ))
                |> Array.filter (fun (_, chance) -> chance.Mantissa > 0.0))

        let mutable law =
            stations |> Array.map (fun each -> Wide.ratio each.ArrivalRate entering)

        let mutable poisson, tail = Wide.ofLn -expected, Wide.zero

        for step in 1 .. int steps do
            let now = law
            tail <- Wide.add tail (Wide.multiply poisson (Wide.sum now))
            poisson <- Wide.multiply poisson (Wide.ofFloat (expected / float step))

            law <-
                inflows
                |> Array.map (
                    Array.fold (fun sum (from, chance) -> Wide.add sum (Wide.multiply now[from] chance)) Wide.zero
                )

        Wide.ln tail

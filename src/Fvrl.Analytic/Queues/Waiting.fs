namespace Fvrl.Analytic

open MathNet.Numerics.RootFinding

/// A first-come, first-served queue in which every time is exponential: M/M/c, M/M/c/K, Erlang A or Engset's.
type MarkovStation =
    {
        /// λ; with sources, that of each idle one.
        ArrivalRate: float
        /// μ, of one server.
        ServiceRate: float
        /// c.
        Servers: int
        /// The most jobs, those in service included, or None for endless room.
        Capacity: int option
        /// γ, the rate at which each waiting job gives up, or 0.
        PatienceRate: float
        /// How many sources there are, or None for Poisson arrivals.
        Sources: int option
    }

/// Losses and times in a MarkovStation. An arrival that finds p jobs waiting is served with chance cμ / (cμ + (p + 1)
/// γ), and its wait is then a sum of exponential times at the rates cμ + γ, ..., cμ + (p + 1) γ. Times are those of the
/// jobs that are served. Only positive terms are added, so tiny chances keep their digits.
module Waiting =
    /// The most states that the functions here take on, where the room is endless and jobs give up.
    [<Literal>]
    let MostStates = 4_000_000

    // A wait is 0, or for the job at place p from 0 the sum of times at the rates First + i × Step, for i up to p.
    [<NoComparison>]
    type private Delay =
        {
            PlacesLn: float[]
            First: float
            Step: float
        }

    let private isErlangC (queue: MarkovStation) =
        Rate.check (nameof queue) queue.ArrivalRate
        Rate.check (nameof queue) queue.ServiceRate

        if
            queue.Servers < 1
            || queue.PatienceRate < 0.0
            || System.Double.IsNaN queue.PatienceRate
            || queue.Capacity |> Option.exists ((>) 0)
        then
            invalidArg (nameof queue) "There must be a server, and a capacity and a rate of patience of at least 0."

        queue.Capacity.IsNone && queue.Sources.IsNone && queue.PatienceRate = 0.0

    let private serving (queue: MarkovStation) = float queue.Servers * queue.ServiceRate

    let private birth (queue: MarkovStation) (jobs: int) =
        match queue.Sources with
        | Some sources -> queue.ArrivalRate * float (sources - jobs)
        | None -> queue.ArrivalRate

    let private death (queue: MarkovStation) (jobs: int) =
        queue.ServiceRate * float (min jobs queue.Servers)
        + queue.PatienceRate * float (max 0 (jobs - queue.Servers))

    // Endless room is cut where the chance has fallen so far past its peak that it could not show in a tail at this
    // time, which falls no faster than the wait of the first in line.
    let private mostJobs (time: float) (queue: MarkovStation) =
        let limit =
            Array.choose id [| queue.Capacity; queue.Sources |]
            |> Array.fold min System.Int32.MaxValue

        let enough = 60.0 + time * (serving queue + queue.PatienceRate)
        let mutable jobs, fallen = min limit (queue.Servers + 1), 0.0

        while jobs < limit && (queue.Capacity.IsSome || fallen < enough) do
            fallen <- max 0.0 (fallen + log (death queue (jobs + 1) / birth queue jobs))
            jobs <- jobs + 1

            if jobs > MostStates then
                invalidArg (nameof queue) "The queue has more than MostStates states that matter."

        jobs

    // The law of the jobs that an arrival finds.
    let private foundLn (time: float) (queue: MarkovStation) : float[] =
        let most = mostJobs time queue

        let rates =
            BirthDeath.lawLn (Array.init most (birth queue)) (Array.init most ((+) 1 >> death queue))
            |> Array.mapi (fun jobs chance -> chance + log (birth queue jobs))

        let total = Quadrature.sumLn rates
        rates |> Array.map (fun rate -> rate - total)

    let private admittedLn (time: float) (queue: MarkovStation) =
        foundLn time queue
        |> Array.truncate (defaultArg queue.Capacity System.Int32.MaxValue)

    let private delay (time: float) (queue: MarkovStation) : Delay =
        if isErlangC queue then
            if queue.ArrivalRate >= serving queue then
                invalidArg (nameof queue) "With endless room, the load must be below 1."

            {
                PlacesLn = [| Queue.erlangCLn (queue.ArrivalRate / queue.ServiceRate) queue.Servers |]
                First = serving queue - queue.ArrivalRate
                Step = 0.0
            }
        else
            let served =
                admittedLn time queue
                |> Array.mapi (fun jobs chance ->
                    chance + log (serving queue / max (serving queue) (death queue (jobs + 1))))

            let total = Quadrature.sumLn served

            {
                PlacesLn = served[queue.Servers ..] |> Array.map (fun chance -> chance - total)
                First = serving queue + queue.PatienceRate
                Step = queue.PatienceRate
            }

    // The number of those times that have passed by t is negative binomial, or Poisson if no job gives up.
    let private delayTailLn (wait: Delay) : float -> float =
        let behind =
            Array.scanBack (fun place rest -> Quadrature.sumLn [| place; rest |]) wait.PlacesLn -infinity

        fun time ->
            let fading = wait.Step * time

            let span =
                if fading < 1e-5 then
                    time * (1.0 - fading / 2.0 + fading * fading / 6.0)
                else
                    (1.0 - exp -fading) / wait.Step

            let terms = Array.zeroCreate wait.PlacesLn.Length
            let mutable passed = -wait.First * time

            for k in 0 .. terms.Length - 1 do
                terms[k] <- passed + behind[k]
                passed <- passed + log ((wait.First + float k * wait.Step) * span / float (k + 1))

            Quadrature.sumLn terms

    /// The natural logarithm of the share of arrivals that find the queue full. With sources it is Engset's.
    let blockingLn (queue: MarkovStation) : float =
        match isErlangC queue, queue.Capacity with
        | false, Some capacity -> foundLn 0.0 queue |> Array.tryItem capacity |> Option.defaultValue -infinity
        | _ -> -infinity

    /// The natural logarithm of the share of arrivals that give up waiting: Erlang A.
    let abandonmentLn (queue: MarkovStation) : float =
        if isErlangC queue then
            -infinity
        else
            admittedLn 0.0 queue
            |> Array.mapi (fun jobs chance ->
                chance
                + log (
                    queue.PatienceRate * float (max 0 (jobs + 1 - queue.Servers))
                    / death queue (jobs + 1)
                ))
            |> Quadrature.sumLn

    /// The natural logarithm of the mean wait.
    let meanWaitLn (queue: MarkovStation) : float =
        let wait = delay 0.0 queue

        Array.init wait.PlacesLn.Length (fun i -> 1.0 / (wait.First + float i * wait.Step))
        |> Array.scan (+) 0.0
        |> Array.tail
        |> Array.map2 (fun chance mean -> chance + log mean) wait.PlacesLn
        |> Quadrature.sumLn

    /// The natural logarithm of the share of jobs that wait longer than a time.
    let waitTailLn (queue: MarkovStation) (time: float) : float = delayTailLn (delay time queue) time

    /// The natural logarithm of the share of jobs whose wait and service together last longer than a time.
    let responseTailLn (queue: MarkovStation) (time: float) : float =
        let wait, rate = delay time queue, queue.ServiceRate
        let tailLn = delayTailLn wait

        if time = 0.0 || wait.PlacesLn.Length = 0 then
            -rate * time
        else
            let outlasting left =
                log rate - rate * (time - left) + tailLn left

            Quadrature.sumLn [| -rate * time; Quadrature.integrateLn outlasting (rate + wait.First) time |]

    /// The time within which a share of the jobs is done, for a tail that is continuous beyond 0. The search for it
    /// starts from a positive guess.
    let quantile (tailLn: float -> float) (guess: float) (share: float) : float =
        if not (share > 0.0 && share < 1.0 && guess > 0.0) then
            invalidArg (nameof share) "The share must be between 0 and 1, and the guess positive."

        let excess time = tailLn time - log (1.0 - share)
        let mutable beyond = guess

        if excess 0.0 <= 0.0 then
            0.0
        else
            while excess beyond > 0.0 do
                beyond <- 2.0 * beyond

            // The finder also wants the function within its accuracy of 0, which rounding allows only on this scale.
            beyond
            * Brent.FindRoot((fun part -> 1e-3 * excess (part * beyond)), 0.0, 1.0, 1e-13, 200)

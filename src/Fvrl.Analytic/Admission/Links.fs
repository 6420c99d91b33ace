namespace Fvrl.Analytic

open System
open System.Collections.Generic

/// One class of jobs in a loss network of several links.
[<NoComparison>]
type RoutedTraffic =
    {
        /// Its rates, size, threshold and cost.
        Traffic: Traffic
        /// The links, numbered from 0, on each of which a job holds its size.
        Route: int[]
        /// The units that must stay free on each of them for a job to be admitted.
        Reserve: int
    }

/// The loss network of several links. Without reserves, the chance of n(i) jobs of each class is proportional to the
/// product of ρ(i)^n(i) / n(i)! over the states that fit. The classes are added one by one, keeping only the units on
/// the links that later classes use. A reserve breaks that form, and the chain is then solved state by state.
module Links =
    /// The most steps, as work counts them, that the functions here take on: some seconds' worth.
    [<Literal>]
    let MostWork = 3e7

    // One state of a chain costs about as much as so many steps of the product form.
    [<Literal>]
    let private WorkOfState = 600.0

    let private mostJobs (capacities: int[]) (job: RoutedTraffic) =
        let narrowest = job.Route |> Array.map (Array.get capacities) |> Array.min
        min job.Traffic.Threshold (max 0 (narrowest - job.Reserve) / job.Traffic.Size)

    let private isRefused (capacities: int[]) (units: int[]) (job: RoutedTraffic) (link: int) =
        units[link] + job.Traffic.Size + job.Reserve > capacities[link]

    let private adding (job: RoutedTraffic) (count: int) (units: int[]) =
        units
        |> Array.mapi (fun link busy ->
            if Array.contains link job.Route then
                busy + count * job.Traffic.Size
            else
                busy)

    // The classes in the order of their links, each with its number and the links that no later class uses.
    let private schedule (classes: RoutedTraffic[]) =
        let ordered =
            Array.indexed classes
            |> Array.sortBy (fun (_, job) -> Array.max job.Route, Array.min job.Route)

        ordered
        |> Array.mapi (fun place (index, job) ->
            index,
            job,
            job.Route
            |> Array.except (ordered[place + 1 ..] |> Array.collect (snd >> _.Route)))

    // A state is the units on each open link, and whether it is already known to refuse the class in question.
    let private productFormLn (capacities: int[]) (classes: RoutedTraffic[]) (asked: int) : float =
        let add (weights: Dictionary<int[] * bool, Wide>) (index, job: RoutedTraffic, closing: int[]) =
            let next = Dictionary<int[] * bool, Wide>(HashIdentity.Structural)
            let load = Wide.ratio job.Traffic.ArrivalRate job.Traffic.ServiceRate

            let deciding =
                closing |> Array.filter (fun link -> Array.contains link classes[asked].Route)

            for KeyValue((units, wasRefused), weight) in weights do
                let room =
                    job.Route |> Array.map (fun link -> capacities[link] - units[link]) |> Array.min

                let mutable term = weight

                for count in 0 .. min job.Traffic.Threshold (room / job.Traffic.Size) do
                    let after = adding job count units

                    let refused =
                        wasRefused
                        || (index = asked && count = job.Traffic.Threshold)
                        || deciding |> Array.exists (isRefused capacities after classes[asked])

                    closing |> Array.iter (fun link -> after[link] <- 0)
                    next[(after, refused)] <- Wide.add term (next.GetValueOrDefault((after, refused), Wide.zero))
                    term <- Wide.multiply term (Wide.divide load (Wide.ofFloat (float (count + 1))))

            next

        let empty = Array.zeroCreate capacities.Length
        let start = Dictionary(dict [ (empty, false), Wide.one ], HashIdentity.Structural)
        let weights = schedule classes |> Array.fold add start

        Wide.ln (
            Wide.divide (weights.GetValueOrDefault((empty, true), Wide.zero)) (Wide.sum (Seq.toArray weights.Values))
        )

    // Each vector of jobs that fits, with its units on each link, or None if there are too many.
    let private states (capacities: int[]) (classes: RoutedTraffic[]) : (int[] * int[])[] option =
        let most = int (MostWork / WorkOfState)

        let extend (found: (int[] * int[])[]) (job: RoutedTraffic) =
            found
            |> Seq.collect (fun (jobs, units) ->
                Seq.init (mostJobs capacities job + 1) (fun count ->
                    Array.append jobs [| count |], adding job count units)
                |> Seq.takeWhile (snd >> Array.forall2 (>=) capacities))
            |> Seq.truncate (most + 1)
            |> Seq.toArray

        Some(Array.fold extend [| [||], Array.zeroCreate capacities.Length |] classes)
        |> Option.filter (fun found -> found.Length <= most)

    let private chainLn (capacities: int[]) (classes: RoutedTraffic[]) (all: (int[] * int[])[]) : float[] =
        let numbers =
            Dictionary(all |> Seq.mapi (fun i (jobs, _) -> KeyValuePair(jobs, i)), HashIdentity.Structural)

        let refuses c (jobs: int[], units) =
            jobs[c] >= classes[c].Traffic.Threshold
            || classes[c].Route |> Array.exists (isRefused capacities units classes[c])

        let moves (jobs: int[], units) =
            [|
                for c, job in Array.indexed classes do
                    if not (refuses c (jobs, units)) then
                        numbers[Array.updateAt c (jobs[c] + 1) jobs], job.Traffic.ArrivalRate

                    if jobs[c] > 0 then
                        numbers[Array.updateAt c (jobs[c] - 1) jobs], float jobs[c] * job.Traffic.ServiceRate
            |]

        let rows = Array.map moves all

        let law =
            MarkovChain.longRun
                0
                {
                    Starts = ReadOnlyMemory(rows |> Array.scan (fun start row -> start + row.Length) 0)
                    Targets = ReadOnlyMemory(rows |> Array.collect (Array.map fst))
                    Rates = ReadOnlyMemory(rows |> Array.collect (Array.map snd))
                }

        Array.init classes.Length (fun c ->
            match MarkovChain.mean (all |> Array.map (fun state -> if refuses c state then 1.0 else 0.0)) law with
            | share when share.IsConverged -> share.Ln
            | _ -> invalidArg (nameof classes) "The chain is too large for its law to converge.")

    let private hasReserves (capacities: int[]) (classes: RoutedTraffic[]) =
        for job in classes do
            Rate.check (nameof classes) job.Traffic.ArrivalRate
            Rate.check (nameof classes) job.Traffic.ServiceRate

            if
                job.Traffic.Size < 1
                || job.Traffic.Threshold < 0
                || job.Reserve < 0
                || Array.isEmpty job.Route
                || job.Route |> Array.exists (fun link -> link < 0 || link >= capacities.Length)
            then
                invalidArg (nameof classes) "A class needs a size, a route of known links, and no negative limit."

        classes |> Array.exists (fun job -> job.Reserve > 0)

    /// A bound on the steps that the network takes. Without reserves it is quick to find.
    let work (capacities: int[]) (classes: RoutedTraffic[]) : float =
        let add (steps, count, opened: Set<int>) (_, job: RoutedTraffic, closing) =
            let visited = count * float (mostJobs capacities job + 1)
            let still = opened + set job.Route - set closing

            steps + visited,
            min visited (still |> Seq.fold (fun size link -> size * float (capacities[link] + 1)) 1.0),
            still

        if hasReserves capacities classes then
            states capacities classes
            |> Option.fold (fun _ all -> WorkOfState * float all.Length) infinity
        else
            let steps, _, _ = schedule classes |> Array.fold add (0.0, 1.0, Set.empty)
            steps * float classes.Length

    /// The natural logarithm of the share of each class's arrivals that is lost.
    let classBlockingLn (capacities: int[]) (classes: RoutedTraffic[]) : float[] =
        if work capacities classes > MostWork then
            invalidArg (nameof classes) "The network is too large: its work is over MostWork."

        if hasReserves capacities classes then
            chainLn capacities classes (Option.get (states capacities classes))
        else
            Array.init classes.Length (productFormLn capacities classes)

/// The built-in families from empty until the first job is lost. That is one more state, the last, which is the goal.
module Fvrl.Analytic.FirstLoss

let private withLoss (hops: Hop[]) (lossRates: float[]) : Paths * bool[] =
    let lost = lossRates.Length

    let losses =
        lossRates
        |> Array.mapi (fun state rate ->
            {
                Source = state
                Target = lost
                HopRate = rate
            })

    Paths.from 0 (Paths.chainOf (lost + 1) (Array.append hops losses)), Array.init (lost + 1) ((=) lost)

/// The M/M/c/K queue's paths, and its goal.
let ofQueue (arrivalRate: float) (serviceRate: float) (servers: int) (capacity: int) : Paths * bool[] =
    Array.init (capacity + 1) (fun jobs -> if jobs = capacity then arrivalRate else 0.0)
    |> withLoss (Generator.ofQueue arrivalRate serviceRate servers capacity)

/// A loss network's paths, and its goal.
let ofNetwork (capacity: int) (classes: Traffic[]) : Paths * bool[] =
    let lossRate (jobs: int[]) =
        let room =
            capacity
            - (Array.map2 (fun count job -> count * job.Size) jobs classes |> Array.sum)

        Array.zip jobs classes
        |> Array.sumBy (fun (count, job) ->
            if count >= job.Threshold || job.Size > room then
                job.ArrivalRate
            else
                0.0)

    Generator.networkStates capacity classes
    |> Seq.map lossRate
    |> Seq.toArray
    |> withLoss (Generator.ofNetwork capacity classes)

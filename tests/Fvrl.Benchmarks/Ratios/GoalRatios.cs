namespace Fvrl.Benchmarks.Ratios;

/// <summary>What deadlines, races and mean times cost at the default settings, start-up included.</summary>
internal sealed class GoalRatios : IRatios
{
    public string Name => "goals";

    public void Measure(Bench bench)
    {
        void Run(string name, params string[] question) =>
            bench.ReportCost(name, Bench.Tool(["estimate", .. question]).CpuSeconds);
        string[] queue =
            [bench.Example("queue.toml"), "--set", "arrival_rate=1,service_rate=2,capacity=49", "--measure",
                "first-loss"];
        foreach (string deadline in (string[])["15", "30", "200", "1e12"])
        {
            Run($"50 jobs by time {deadline}", [.. queue, "--within", deadline]);
        }

        Run("mean time to 50 jobs", queue);
        string race = bench.Scratch("race.sm");
        File.WriteAllText(
            race, "ctmc module queue x : [0..50] init 1; [] x>0 & x<50 -> 1:(x'=x+1) + 2:(x'=x-1); endmodule");
        Run("50 jobs before 0", race, "--property", "P=? [ x>0 U x=50 ]");

        string series = bench.Scratch("series.sm");
        File.WriteAllText(series, """
            ctmc
            module queues
              q1 : [0..30]; q2 : [0..30];
              [] q1<30 -> 1 : (q1'=q1+1);
              [] q1>0 -> 2 : (q1'=q1-1) & (q2'=min(30, q2+1));
              [] q2>0 -> 3 : (q2'=q2-1);
            endmodule
            """);
        Run("second queue full by time 100", series, "--property", "P=? [ F<=100 q2=30 ]");
        Run("mean time to a full second queue", series, "--property", "T=? [ F q2=30 ]");

        string[] disks = [bench.Example("storage.sm"), "--property"];
        Run("data loss in ten years", [.. disks, "P=? [ F<=87600 \"lost\" ]"]);
        Run("mean time to data loss", [.. disks, "T=? [ F \"lost\" ]"]);
        Run("20 disks", [.. disks, "P=? [ F<=8760 \"lost\" ]", "--set", "n=20,m=3,failure=0.00405/8760,rebuild=1/156"]);
        Run("no repair", [.. disks, "P=? [ F<=10 \"lost\" ]", "--set", "n=12,m=5,failure=1e-4,rebuild=0"]);
    }
}

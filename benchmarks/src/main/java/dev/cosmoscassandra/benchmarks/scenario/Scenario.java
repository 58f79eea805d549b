package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.scenario.Scenario.Trait.LIGHT;
import static dev.cosmoscassandra.benchmarks.scenario.Scenario.Trait.PEERS;

import dev.cosmoscassandra.benchmarks.lab.Trial;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * A named measurement. To add one, write a function from a {@link Trial} to its findings, with a
 * new kind of {@code Job} if it needs one, and list it in {@link #all}.
 */
public record Scenario(String name, Set<Trait> traits, Function<Trial, List<Finding>> body) {
  /** How a scenario is run. */
  public enum Trait {
    /** Each peer does the same work. */
    PEERS,
    /** Ours leaves the CPU mostly idle, so it runs under both meters at once, in two JVMs. */
    LIGHT
  }

  /** In the order of a full run: those bound by CPU come last, when every JVM is at its warmest. */
  public static List<Scenario> all() {
    return List.of(
        of("writes-4000", Writes::at4000, PEERS, LIGHT),
        of("12000-writes", Writes::twelveThousand, LIGHT),
        of("writes-400", Writes::at400, LIGHT),
        of("writes-24000", Writes::at24000),
        of("scan", Reads::scan, PEERS, LIGHT),
        of("join", Reads::directJoin, LIGHT),
        of("neighbour", Sharing::neighbour, PEERS, LIGHT),
        of("two-applications", Sharing::twoApplications),
        of("step-up", trial -> BudgetStep.run(trial, 2_000, 6_000), LIGHT),
        of("step-down", trial -> BudgetStep.run(trial, 6_000, 2_000), LIGHT),
        of("cap", Cap::run),
        of("feed-backlog", ChangeFeed::backlog),
        of("feed-latency", ChangeFeed::latency),
        of("feed-ten-times", ChangeFeed::tenTimes),
        of("mirror", Mirroring::run),
        of("ten-times", TenTimes::run),
        of("no-throttling", new NoThrottling()::run));
  }

  private static Scenario of(String name, Function<Trial, List<Finding>> body, Trait... traits) {
    return new Scenario(name, Set.of(traits), body);
  }
}

package dev.cosmoscassandra.benchmarks.report;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** Sets a client's time against that of the fastest other client on the same work and meter. */
public final class PeerComparison {
  /** The name of the figure that is compared. */
  public static final String TIME = "time of the job";

  private PeerComparison() {}

  /** Empty unless the client and a peer both have a time. A job that failed has none. */
  public static Optional<Result> of(Result ours, List<Result> all) {
    OptionalDouble own = fastest(List.of(ours));
    OptionalDouble peer =
        fastest(
            all.stream()
                .filter(each -> each.work().equals(ours.work()))
                .filter(each -> each.meter().equals(ours.meter()))
                .filter(each -> !each.client().equals(ours.client()))
                .toList());
    if (own.isEmpty() || peer.isEmpty()) {
      return Optional.empty();
    }
    double speed = peer.getAsDouble() / own.getAsDouble();
    return Optional.of(
        new Result(
            ours.scenario(),
            ours.work(),
            ours.meter(),
            ours.client(),
            ours.repeat(),
            ours.problem(),
            List.of(
                new Figure("speed against the fastest peer", speed, Figure.Unit.TIMES).atLeast(1)),
            List.of()));
  }

  private static OptionalDouble fastest(List<Result> results) {
    return results.stream()
        .flatMap(result -> result.figures().stream())
        .filter(figure -> figure.name().equals(TIME))
        .mapToDouble(Figure::value)
        .min();
  }
}

package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.servererrors.WriteFailureException;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import dev.cosmoscassandra.retry.internal.cql.Traits;
import dev.cosmoscassandra.retry.internal.pace.Usage;
import dev.cosmoscassandra.retry.internal.pace.Usage.Stat;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The errors with which a call gives up. The connector shows a write error's message and drops its
 * cause, so each message stands alone. None is of a type that the connector would resubmit.
 */
final class Advice {
  private static final String UNKNOWN = " The outcome is unknown: it may have been applied.";

  private Advice() {}

  static CosmosCassandraException deadline(
      Lane lane, Traits traits, Duration deadline, @Nullable Throwable cause, boolean unknown) {
    Usage usage = lane.pacer().usage();
    String message =
        String.format(
            Locale.ROOT,
            "%s: no progress for %s. This JVM has had %,.0f requests acknowledged there, for %,.0f RU"
                + " (%,.0f RU/s on average), and %,.0f throttled. Last answer: %s.%s %s, or raise the"
                + " retry deadline (spark.cosmosCassandra.retry.deadline).",
            cannot(lane, traits),
            deadline.toString().substring(2).toLowerCase(Locale.ROOT),
            usage.get(Stat.SERVED),
            usage.get(Stat.REQUEST_UNITS),
            usage.get(Stat.REQUEST_UNITS) / Math.max(1, usage.get(Stat.ACTIVE_SECONDS)),
            usage.get(Stat.THROTTLES),
            cause == null ? "none" : describe(cause),
            unknown ? UNKNOWN : "",
            remedy(lane, cause));
    return new CosmosCassandraException(message, cause);
  }

  static CosmosCassandraException outcomeUnknown(Lane lane, Traits traits, Throwable cause) {
    return new CosmosCassandraException(
        cannot(lane, traits)
            + ": "
            + describe(cause)
            + "."
            + UNKNOWN
            + " It was not sent again, because this statement is not safe to repeat (as with a"
            + " counter, a list append or a condition). Check its effect before you run it again."
            + sizeLimit(cause),
        cause);
  }

  static CosmosCassandraException lastingFault(
      Lane lane, Traits traits, int tries, Throwable cause) {
    return new CosmosCassandraException(
        cannot(lane, traits)
            + " after "
            + (tries == 1 ? "1 try" : tries + " tries")
            + ": "
            + describe(cause)
            + "."
            + sizeLimit(cause),
        cause);
  }

  static CosmosCassandraException abandoned(Lane lane, Traits traits, String why, boolean unknown) {
    return new CosmosCassandraException(
        cannot(lane, traits) + ": " + why + "." + (unknown ? UNKNOWN : ""), null);
  }

  private static String cannot(Lane lane, Traits traits) {
    return (traits.isRead() ? "Cannot read " : "Cannot write to ") + lane;
  }

  private static String remedy(Lane lane, @Nullable Throwable cause) {
    if (cause != null && Failure.of(cause) == Failure.THROTTLED) {
      return lane.table().isMetadata()
          ? "More RU/s does not help here: make fewer schema changes and connections"
          : "Give the table more throughput (ALTER TABLE "
              + lane.table()
              + " WITH cosmosdb_provisioned_throughput=<RU/s>), stop other work on it";
    }
    return cause == null && lane.pacer().waitsForCap()
        ? "Raise the cap (spark.cosmosCassandra.throughput.limit)"
        : "Check the account's health and the network";
  }

  private static String sizeLimit(Throwable cause) {
    return cause instanceof WriteFailureException
        ? " Cosmos answers so to a row over its size limit of 2 MB: make such a row smaller."
        : "";
  }

  /** The error's type and first line, which for a throttle leaves out a page of JSON. */
  private static String describe(Throwable error) {
    String message = String.valueOf(error.getMessage());
    return error.getClass().getSimpleName()
        + " ("
        + message.split("\n|, Additional details", 2)[0].trim()
        + ")";
  }
}

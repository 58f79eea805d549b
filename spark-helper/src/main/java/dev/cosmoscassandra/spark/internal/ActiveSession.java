package dev.cosmoscassandra.spark.internal;

import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;
import scala.Option;

/** The connector finds its settings through the thread's active session, and takes no other. */
public final class ActiveSession {
  private ActiveSession() {}

  /** Does the work with this session as the active one, and then puts the earlier one back. */
  public static <T> T during(SparkSession session, Supplier<T> work) {
    Option<SparkSession> earlier = SparkSession.getActiveSession();
    SparkSession.setActiveSession(session);
    try {
      return work.get();
    } finally {
      if (earlier.isDefined()) {
        SparkSession.setActiveSession(earlier.get());
      } else {
        SparkSession.clearActiveSession();
      }
    }
  }
}

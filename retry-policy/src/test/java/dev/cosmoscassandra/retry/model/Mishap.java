package dev.cosmoscassandra.retry.model;

import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import java.time.Duration;

/** What goes wrong with a step's first attempts. */
enum Mishap {
  NONE,
  THROTTLED,
  THROTTLED_BETWEEN_PARTITIONS,
  REJECTED,
  ERROR_BEFORE,
  ERROR_AFTER,
  ERROR_THEN_LATE,
  ERROR_THEN_VERY_LATE,
  DROP_BEFORE,
  DROP_AFTER,
  DROP_THEN_LATE,
  DROP_THEN_VERY_LATE,
  SILENCE_THEN_LATE,
  REQUEST_HELD,
  REPLY_HELD;

  boolean dropsConnection() {
    return name().startsWith("DROP");
  }

  /**
   * The session waits for one request timeout before it lets a write overtake one in doubt. A late
   * request comes after a small part of that, which leaves the rest as margin for a busy machine. A
   * very late one comes well after it. A hold lasts as long, but less than the ten timeouts for
   * which the session listens for a reply.
   */
  Fault fault(CqlError error, Duration timeout) {
    Duration late = timeout.dividedBy(12);
    Duration veryLate = timeout.multipliedBy(5).dividedBy(2);

    Fault fault =
        switch (this) {
          case NONE -> throw new IllegalStateException("Cannot inject the absence of a fault");
          case THROTTLED -> Fault.overloaded(Duration.ofMillis(20));
          case THROTTLED_BETWEEN_PARTITIONS -> Fault.partialBatch();
          case REJECTED -> Fault.error(CqlError.INVALID);
          case ERROR_BEFORE -> Fault.error(error);
          case ERROR_AFTER -> Fault.error(error).afterApplying();
          case ERROR_THEN_LATE -> Fault.error(error).appliedLate(late);
          case ERROR_THEN_VERY_LATE -> Fault.error(error).appliedLate(veryLate);
          case DROP_BEFORE -> Fault.dropConnection();
          case DROP_AFTER -> Fault.dropConnection().afterApplying();
          case DROP_THEN_LATE -> Fault.dropConnection().appliedLate(late);
          case DROP_THEN_VERY_LATE -> Fault.dropConnection().appliedLate(veryLate);
          case SILENCE_THEN_LATE -> Fault.silence().appliedLate(late);
          case REQUEST_HELD -> Fault.hold(veryLate);
          case REPLY_HELD -> Fault.hold(timeout.multipliedBy(3).dividedBy(2)).afterApplying();
        };
    return fault.times(this == THROTTLED || this == ERROR_AFTER ? 2 : 1);
  }
}

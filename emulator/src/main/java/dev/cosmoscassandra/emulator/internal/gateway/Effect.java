package dev.cosmoscassandra.emulator.internal.gateway;

import dev.cosmoscassandra.emulator.CqlError;
import java.time.Duration;

/** What an injected fault does to a request. */
public sealed interface Effect {
  /** Answers with an error. */
  record Fail(CqlError error, String message) implements Effect {}

  /** Waits, then carries on. */
  record Hold(Duration time) implements Effect {}

  /** Shows the client {@code seen} at once, and applies the request after the delay. */
  record Late(Effect seen, Duration delay) implements Effect {}

  /** The effects that need no parameter. */
  enum Simple implements Effect {
    SILENCE,
    DROP_CONNECTION,
    EMPTY_PAGE,
    PARTIAL_BATCH
  }
}

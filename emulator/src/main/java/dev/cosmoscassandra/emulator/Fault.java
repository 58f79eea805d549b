package dev.cosmoscassandra.emulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cosmoscassandra.emulator.internal.gateway.Effect;
import dev.cosmoscassandra.emulator.internal.gateway.FaultPlan;
import dev.cosmoscassandra.emulator.internal.wire.Errors;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Something that goes wrong, for {@link CosmosEmulator#inject}. Unless narrowed, it strikes every
 * request for ever, before the request is metered or applied. Immutable: each modifier returns a
 * new fault. Whatever their order, the filter applies first, then the skip, then the probability.
 */
public final class Fault {
  private final FaultPlan plan;

  private Fault(FaultPlan plan) {
    this.plan = plan;
  }

  private static Fault of(Effect effect) {
    return new Fault(new FaultPlan(effect, false, request -> true, 0, Long.MAX_VALUE, 1, 0));
  }

  /** The service's throttling error, with this {@code RetryAfterMs}. */
  public static Fault overloaded(Duration hint) {
    return overloaded(
        Errors.throttledText(Optional.of(Arguments.duration("the retry hint", hint))));
  }

  /** Overloaded with exactly this message. */
  public static Fault overloaded(String rawMessage) {
    return error(CqlError.OVERLOADED, rawMessage);
  }

  /** Any CQL error. {@code UNPREPARED} strikes only requests that run a prepared statement. */
  public static Fault error(CqlError error) {
    return error(
        error,
        error == CqlError.OVERLOADED
            ? Errors.throttledText(Optional.empty())
            : "Injected " + error);
  }

  /** Like {@link #error(CqlError)}, with this message. */
  public static Fault error(CqlError error, String message) {
    int bytes = message.getBytes(UTF_8).length;
    Arguments.check(bytes <= 0xffff, "the message", bytes + " bytes", "at most 65535 bytes");
    return of(new Effect.Fail(requireNonNull(error), message));
  }

  /**
   * Delays the request, or with {@link #afterApplying} its reply. A held write or schema change
   * goes on even if its connection has closed meanwhile.
   */
  public static Fault hold(Duration time) {
    return of(new Effect.Hold(Arguments.duration("the hold", time)));
  }

  /** Never answers. */
  public static Fault silence() {
    return of(Effect.Simple.SILENCE);
  }

  /** Closes the connection, with whatever else is in flight on it. */
  public static Fault dropConnection() {
    return of(Effect.Simple.DROP_CONNECTION);
  }

  /** Answers a read with no rows and a paging state that resumes at the same place. */
  public static Fault emptyPage() {
    return of(Effect.Simple.EMPTY_PAGE).afterApplying();
  }

  /**
   * Applies only the statements in a batch's first partition, then answers Overloaded. It strikes
   * only batches of prepared statements that span partitions.
   */
  public static Fault partialBatch() {
    return of(Effect.Simple.PARTIAL_BATCH).afterApplying();
  }

  /** Lets the request reach Cassandra first. Requests that the meter refuses are not counted. */
  public Fault afterApplying() {
    return onceAdmitted(plan.effect());
  }

  /**
   * Gives the client the error, the dropped connection or the silence at once, and lets the request
   * reach Cassandra this much later, even if its connection has closed by then. The request is
   * metered on arrival, and those that the meter refuses are not counted. It overrides {@link
   * #afterApplying}.
   *
   * @throws IllegalStateException unless this fault is an error, a dropped connection or silence
   * @see CosmosEmulator#awaitLateRequests
   */
  public Fault appliedLate(Duration delay) {
    Effect seen = plan.effect() instanceof Effect.Late late ? late.seen() : plan.effect();
    if (!(seen instanceof Effect.Fail
        || seen == Effect.Simple.DROP_CONNECTION
        || seen == Effect.Simple.SILENCE)) {
      throw new IllegalStateException(
          "Cannot apply this fault's requests late: start from error, dropConnection or silence");
    }
    return onceAdmitted(new Effect.Late(seen, Arguments.duration("appliedLate", delay)));
  }

  private Fault onceAdmitted(Effect effect) {
    return new Fault(
        new FaultPlan(
            effect,
            true,
            plan.filter(),
            plan.skip(),
            plan.times(),
            plan.probability(),
            plan.seed()));
  }

  /** Narrows the fault further. The filter runs on the gateway's thread and must not block. */
  public Fault on(Predicate<Request> filter) {
    return with(plan.filter().and(filter), plan.skip(), plan.times());
  }

  /** Spares the first requests that match. */
  public Fault skip(long requests) {
    Arguments.check(requests >= 0, "skip", requests, "zero or more");
    return with(plan.filter(), requests, plan.times());
  }

  /** Ends after this many hits. */
  public Fault times(long hits) {
    Arguments.check(hits >= 0, "times", hits, "zero or more");
    return with(plan.filter(), plan.skip(), hits);
  }

  /** Strikes at random. A seed picks the same places in the sequence of matching requests. */
  public Fault withProbability(double probability, long seed) {
    Arguments.check(
        probability >= 0 && probability <= 1, "the probability", probability, "from 0 to 1");
    return new Fault(
        new FaultPlan(
            plan.effect(),
            plan.afterApplying(),
            plan.filter(),
            plan.skip(),
            plan.times(),
            probability,
            seed));
  }

  private Fault with(Predicate<Request> filter, long skip, long times) {
    return new Fault(
        new FaultPlan(
            plan.effect(),
            plan.afterApplying(),
            filter,
            skip,
            times,
            plan.probability(),
            plan.seed()));
  }

  FaultPlan plan() {
    return plan;
  }
}

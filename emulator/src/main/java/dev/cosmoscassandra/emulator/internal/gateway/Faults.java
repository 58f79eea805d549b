package dev.cosmoscassandra.emulator.internal.gateway;

import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Request;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The injected faults. The oldest one that strikes a request hides it from the rest. */
public final class Faults {
  // Copied on write because injections are closed from any thread.
  private final List<Active> active = new CopyOnWriteArrayList<>();

  public Injection inject(FaultPlan plan) {
    Active injection = new Active(plan);
    active.add(injection);
    return injection;
  }

  public void clear() {
    active.clear();
  }

  /** Faults that come after applying are drawn only for admitted requests, so none is wasted. */
  @Nullable Effect draw(Call call, String region, boolean afterApplying) {
    for (Active injection : active) {
      FaultPlan plan = injection.plan;
      if (plan.afterApplying() == afterApplying
          && canStrike(plan.effect(), call)
          && injection.strikes(call.describe(region))) {
        return plan.effect();
      }
    }
    return null;
  }

  private static boolean canStrike(Effect effect, Call call) {
    if (effect instanceof Effect.Late late) {
      return canStrike(late.seen(), call);
    } else if (effect instanceof Effect.Fail fail) {
      return call.kind() != Request.Kind.HEARTBEAT
          && (fail.error() != CqlError.UNPREPARED || call.preparedId().length > 0);
    } else if (effect == Effect.Simple.EMPTY_PAGE) {
      return call.kind() == Request.Kind.READ;
    }
    return effect != Effect.Simple.PARTIAL_BATCH || call.spansPartitions();
  }

  private final class Active implements Injection {
    private final FaultPlan plan;
    private final SplittableRandom random;
    private final AtomicLong hits = new AtomicLong();
    private long matches;

    Active(FaultPlan plan) {
      this.plan = plan;
      this.random = new SplittableRandom(plan.seed());
    }

    boolean strikes(Request request) {
      if (hits.get() >= plan.times() || !plan.filter().test(request)) {
        return false;
      }
      matches++;
      if (matches <= plan.skip() || random.nextDouble() >= plan.probability()) {
        return false;
      }
      hits.incrementAndGet();
      return true;
    }

    @Override
    public long hits() {
      return hits.get();
    }

    @Override
    public void close() {
      active.remove(this);
    }
  }
}

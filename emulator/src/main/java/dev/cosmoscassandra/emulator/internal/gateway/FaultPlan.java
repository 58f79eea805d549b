package dev.cosmoscassandra.emulator.internal.gateway;

import dev.cosmoscassandra.emulator.Request;
import java.util.function.Predicate;

/** A fault, and the requests that it strikes. */
public record FaultPlan(
    Effect effect,
    boolean afterApplying,
    Predicate<Request> filter,
    long skip,
    long times,
    double probability,
    long seed) {}

package dev.cosmoscassandra.emulator.internal.gateway;

import dev.cosmoscassandra.emulator.KeyRotation;
import dev.cosmoscassandra.emulator.Meter;
import dev.cosmoscassandra.emulator.PeerRows;
import dev.cosmoscassandra.emulator.ThrottledFeed;
import dev.cosmoscassandra.emulator.internal.meter.Charges;
import dev.cosmoscassandra.emulator.internal.meter.Placement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The builder's choices. A {@code serverSideRetry} of zero means that it is off. */
public record Settings(
    Meter meter,
    Duration latency,
    Function<Duration, Optional<Duration>> retryHint,
    boolean reportCharges,
    Charges charges,
    Placement placement,
    int port,
    boolean tls,
    String account,
    KeyRotation keyRotation,
    String clusterName,
    boolean clientTimestamps,
    Duration serverSideRetry,
    List<String> regions,
    boolean multiRegionWrites,
    PeerRows peers,
    boolean feedRanges,
    ThrottledFeed throttledFeed,
    int feedPageRows,
    boolean fullFeedPages,
    boolean backendKeepsFeed) {}

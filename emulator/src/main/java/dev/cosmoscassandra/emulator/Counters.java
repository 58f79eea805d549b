package dev.cosmoscassandra.emulator;

import java.time.Duration;

/**
 * Totals over the reads and writes of users' tables. A batch is one request.
 *
 * @param requestUnits the RU served
 * @param requests all requests, refused ones too
 * @param refusals requests answered with Overloaded, or timed out by server-side retry
 * @param span from the first request to the last reply
 */
public record Counters(double requestUnits, long requests, long refusals, Duration span) {}

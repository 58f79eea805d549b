package dev.cosmoscassandra.benchmarks.report;

/**
 * What the gateway saw in one second of a job.
 *
 * @param length 1, but less for a job's last second
 * @param budget the RU/s that the job could use: the table's, or the cap
 */
public record Second(double length, double budget, double served, long requests, long refusals) {}

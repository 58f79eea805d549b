package dev.cosmoscassandra.benchmarks.report;

import java.util.List;

/**
 * One client's showing on one piece of work.
 *
 * @param problem empty if the work was done in full and its rows were right
 */
public record Result(
    String scenario,
    String work,
    String meter,
    String client,
    int repeat,
    String problem,
    List<Figure> figures,
    List<Second> series) {}

/** Figures, their targets, and the table, CSV and charts made of them. */
package dev.cosmoscassandra.benchmarks.report;

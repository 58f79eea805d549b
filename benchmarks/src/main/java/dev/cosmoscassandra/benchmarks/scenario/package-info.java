/** The work that is measured, and the target of each figure. */
package dev.cosmoscassandra.benchmarks.scenario;

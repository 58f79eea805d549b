/** What runs in a worker JVM: Spark, one client at a time, and the jobs that it is sent. */
package dev.cosmoscassandra.benchmarks.worker;

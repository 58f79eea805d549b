/** Checks a Spark application's way to its account, step by step, and says what to mend. */
package dev.cosmoscassandra.spark.doctor;

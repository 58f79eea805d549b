/** Nothing here or below is a promise to users. */
package dev.cosmoscassandra.spark.internal;

/** Spark's defaults as a configuration type in Ambari, over its REST API. */
package dev.cosmoscassandra.ambari.internal.rest;

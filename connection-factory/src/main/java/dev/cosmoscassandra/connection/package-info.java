/** The connection factory that gives the Spark Cassandra Connector a paced session. */
package dev.cosmoscassandra.connection;

/**
 * The {@code spark.cosmosCassandra.*} settings: declared once, found where Spark keeps them, and
 * checked.
 */
package dev.cosmoscassandra.connection.internal.settings;

/**
 * Builds the session. This is the one package that uses the driver's internal API, and only the
 * part that is the same from 4.13 to 4.18.
 */
package dev.cosmoscassandra.retry.internal.driver;

/**
 * When each of a JVM's requests to a table may go, within the shares that the table's budget
 * grants. {@code TablePace} and its parts are pure arithmetic, so that a simulation can drive them
 * in virtual time; {@code Pacer} does the waiting.
 */
package dev.cosmoscassandra.retry.internal.pace;

/**
 * How fast requests may go to one table. {@code Pace} and its parts are pure arithmetic on seconds
 * and RU, so that a simulation can drive them in virtual time; {@code Pacer} does the waiting.
 */
package dev.cosmoscassandra.retry.internal.pace;

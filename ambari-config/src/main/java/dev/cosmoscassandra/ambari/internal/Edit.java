package dev.cosmoscassandra.ambari.internal;

import java.util.List;
import java.util.Map;

/**
 * The properties that a store should have.
 *
 * @param formerKeys the old key of each renamed property, whose place and attributes it takes
 * @param notes what the user should know before it is made
 */
public record Edit(
    Map<String, String> properties, Map<String, String> formerKeys, List<String> notes) {}

package com.microsoft.azure.cosmosdb.cassandra;

import dev.cosmoscassandra.connection.CosmosCassandraConnectionFactory;

/** {@link CosmosCassandraConnectionFactory}, under the name that existing jobs give. */
public final class CosmosDbConnectionFactory extends CosmosCassandraConnectionFactory {
  private static final long serialVersionUID = 1;

  /** Called by the connector. */
  public CosmosDbConnectionFactory() {}
}

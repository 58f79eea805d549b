/**
 * The class name that jobs written for Microsoft's Spark 2 helper use. This is not Microsoft's
 * code.
 */
package com.microsoft.azure.cosmosdb.cassandra;

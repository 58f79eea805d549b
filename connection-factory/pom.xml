<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.cosmoscassandra</groupId>
    <artifactId>cosmos-cassandra-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>cosmos-cassandra-connection-factory</artifactId>
  <name>cosmos-cassandra-connection-factory</name>
  <description>The Spark Cassandra Connector's connection factory for Azure Cosmos DB.</description>

  <dependencies>
    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-retry-policy</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.12</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.datastax.spark</groupId>
      <artifactId>spark-cassandra-connector_2.12</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <!-- Only to compile a subclass of one of the driver's classes, which carry these. -->
      <groupId>com.github.stephenc.jcip</groupId>
      <artifactId>jcip-annotations</artifactId>
      <version>1.0-1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>ecal</groupId>
    <artifactId>ecal-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
    <relativePath>../parent</relativePath>
  </parent>

  <artifactId>ecal</artifactId>
  <name>ecal</name>
  <description>The API and both transports. It has a jar so that a dependency on it needs no type.</description>

  <dependencies>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-api</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-shm</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-net</artifactId>
    </dependency>
  </dependencies>
</project>

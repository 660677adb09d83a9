<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>ecal</groupId>
  <artifactId>ecal-bom</artifactId>
  <version>1.0.0-SNAPSHOT</version>
  <packaging>pom</packaging>

  <name>eCAL for Java BOM</name>
  <description>One version for all artifacts of eCAL for Java.</description>

  <properties>
    <ecal.version>1.0.0-SNAPSHOT</ecal.version>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>ecal</groupId>
        <artifactId>ecal</artifactId>
        <version>${ecal.version}</version>
      </dependency>
      <dependency>
        <groupId>ecal</groupId>
        <artifactId>ecal-api</artifactId>
        <version>${ecal.version}</version>
      </dependency>
      <dependency>
        <groupId>ecal</groupId>
        <artifactId>ecal-shm</artifactId>
        <version>${ecal.version}</version>
      </dependency>
      <dependency>
        <groupId>ecal</groupId>
        <artifactId>ecal-net</artifactId>
        <version>${ecal.version}</version>
      </dependency>
      <dependency>
        <groupId>ecal</groupId>
        <artifactId>ecal-record</artifactId>
        <version>${ecal.version}</version>
      </dependency>
      <dependency>
        <groupId>ecal</groupId>
        <artifactId>ecal-mqtt</artifactId>
        <version>${ecal.version}</version>
      </dependency>
      <dependency>
        <groupId>ecal</groupId>
        <artifactId>ecal-codegen</artifactId>
        <version>${ecal.version}</version>
      </dependency>
      <dependency>
        <groupId>ecal</groupId>
        <artifactId>ecal-link</artifactId>
        <version>${ecal.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>

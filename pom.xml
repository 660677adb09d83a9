<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>ecal</groupId>
  <artifactId>ecal-build</artifactId>
  <version>1.0.0-SNAPSHOT</version>
  <packaging>pom</packaging>

  <name>eCAL for Java</name>
  <description>An independent, pure-Java implementation of Eclipse eCAL. This POM only lists the modules.</description>

  <modules>
    <module>ecal.link/bom</module>
    <module>ecal.link/application</module>
    <module>ecal.link/parent</module>
    <module>ecal.api</module>
    <module>ecal.shm</module>
    <module>ecal.net</module>
    <module>ecal.codegen</module>
    <module>ecal.record</module>
    <module>ecal.mqtt</module>
    <module>ecal.link</module>
    <module>ecal.link/ecal</module>
    <module>ecal.examples</module>
    <module>ecal.tools</module>
    <module>ecal.tests</module>
    <module>ecal.bench</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>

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

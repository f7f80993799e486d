apiVersion: v2
name: lifeline
description: An operator that carries events from IBM MQ into Kafka exactly once and in order
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: '>=1.29.0-0'
keywords: [ibm-mq, amqp, kafka, operator]

# One channel. Copy it for each, under another name. news.env explains the variables.
# Build the image yourself: hdrcast, GStreamer's plugins, and channel.sh as hdrcast-channel.
apiVersion: v1
kind: ConfigMap
metadata:
  name: hdrcast-news
data:
  SERVICE_NAME: News HDR
  INPUT: srtsrc uri=srt://contribution.example:9000 ! hdr-ts-video ! queue ! h265parse ! sei-parse ! avdec_h265
  PROCESS: slhdr-pre n-threads=2 ! video/x-raw,format=I420_10LE,colorimetry=bt2020-10
  ENCODER: x265enc speed-preset=ultrafast tune=zerolatency bitrate=15000 key-int-max=50 option-string=open-gop=0
  DESTINATION: multiplexer.example:5000
  MONITOR_PORT: "5101"
  REQUIRE: sl-hdr1
  GST_REGISTRY: /tmp/registry.bin
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: hdrcast-news
spec:
  replicas: 1
  strategy:
    type: Recreate # Two senders to one address would spoil each other's stream.
  selector:
    matchLabels: {app: hdrcast, channel: news}
  template:
    metadata:
      labels: {app: hdrcast, channel: news}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 65534}
      containers:
        - name: channel
          image: hdrcast:local
          command: [hdrcast-channel]
          envFrom:
            - configMapRef: {name: hdrcast-news}
          resources:
            requests: {cpu: "4", memory: 2Gi}
            limits: {memory: 4Gi}
          # The monitor answers for the channel, since the containers of a pod share its ports.
          livenessProbe:
            httpGet: {path: /health, port: 9464}
            initialDelaySeconds: 20
            periodSeconds: 5
            failureThreshold: 6
        - name: monitor
          image: hdrcast:local
          command: [hdrcast, check, "udp://127.0.0.1:$(MONITOR_PORT)", --require, "$(REQUIRE)",
                    --metrics, "0.0.0.0:9464"]
          envFrom:
            - configMapRef: {name: hdrcast-news}
          ports:
            - {name: metrics, containerPort: 9464}
          resources:
            requests: {cpu: 100m, memory: 64Mi}
            limits: {memory: 256Mi}
          readinessProbe:
            httpGet: {path: /health, port: metrics}
            periodSeconds: 2
          # It gives up before the channel's probe does, so a stuck monitor costs no pictures.
          livenessProbe:
            httpGet: {path: /metrics, port: metrics}
            periodSeconds: 3
            failureThreshold: 3

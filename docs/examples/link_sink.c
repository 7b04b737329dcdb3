/* Where a vendor's sink takes the packets of hdr-link. This one prints them.
 *
 *   cc link_sink.c $(pkg-config --cflags --libs hdrcast-meta-1.0) -o link_sink
 *   ./link_sink /sys/class/drm/card0-HDMI-A-1/edid
 */
#include <hdrcast/link-meta.h>

/* In a real sink this is part of show_frame(), before the picture is flipped. */
static void send_packets(G_GNUC_UNUSED GstElement* sink, GstBuffer* buffer,
                         G_GNUC_UNUSED GstPad* pad, G_GNUC_UNUSED gpointer data) {
  static const char* const modes[] = {"none", "receiver", "monitor", "hdr", "sdr"};
  g_print("%s\n", modes[hdrcast_buffer_get_link_mode(buffer)]);

  HdrcastLinkPacketType type;
  gsize size;
  const guint8* packet;
  for (guint i = 0; (packet = hdrcast_buffer_get_link_packet(buffer, i, &type, &size)); ++i) {
    g_print("%d ", type);
    for (gsize at = 0; at < size; ++at) g_print("%02x", packet[at]);
    g_print("\n");
  }
}

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  if (argc != 2) {
    g_printerr("Usage: link_sink EDID\n");
    return 2;
  }
  g_autoptr(GstElement) pipeline = gst_parse_launch(
      "hdr-bars num-buffers=1 ! video/x-raw,colorimetry=bt2100-pq"
      " ! hdr-link name=link ! fakesink name=sink signal-handoffs=true",
      NULL);
  g_autoptr(GstElement) link = gst_bin_get_by_name(GST_BIN(pipeline), "link");
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
  g_object_set(link, "edid", argv[1], NULL); /* Set it again after each hot plug. */
  g_signal_connect(sink, "handoff", G_CALLBACK(send_packets), NULL);

  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  gst_message_unref(
      gst_bus_timed_pop_filtered(bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR));
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return 0;
}

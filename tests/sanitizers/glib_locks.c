/* Preloaded, this tells ThreadSanitizer of GLib's locks. They are futexes, which it cannot see, so
 * it would take all that GStreamer hands from one thread to another for a race. */
#define _GNU_SOURCE /* NOLINT: for RTLD_NEXT. */
#include <dlfcn.h>
#include <gio/gio.h>

void acquired(void* lock) __asm__("__tsan_acquire");
void releasing(void* lock) __asm__("__tsan_release");

/* GLib's own function of that name. */
#define REAL(name)                               \
  (__extension__({                               \
    static void* _Atomic found;                  \
    if (!found) found = dlsym(RTLD_NEXT, #name); \
    (__typeof__(&(name)))found;                  \
  }))

void g_mutex_lock(GMutex* mutex) {
  REAL(g_mutex_lock)(mutex);
  acquired(mutex);
}

gboolean g_mutex_trylock(GMutex* mutex) {
  const gboolean locked = REAL(g_mutex_trylock)(mutex);
  if (locked) acquired(mutex);
  return locked;
}

void g_mutex_unlock(GMutex* mutex) {
  releasing(mutex);
  REAL(g_mutex_unlock)(mutex);
}

void g_rec_mutex_lock(GRecMutex* rec_mutex) {
  REAL(g_rec_mutex_lock)(rec_mutex);
  acquired(rec_mutex);
}

gboolean g_rec_mutex_trylock(GRecMutex* rec_mutex) {
  const gboolean locked = REAL(g_rec_mutex_trylock)(rec_mutex);
  if (locked) acquired(rec_mutex);
  return locked;
}

void g_rec_mutex_unlock(GRecMutex* rec_mutex) {
  releasing(rec_mutex);
  REAL(g_rec_mutex_unlock)(rec_mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  releasing(mutex);
  REAL(g_cond_wait)(cond, mutex);
  acquired(mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {
  releasing(mutex);
  const gboolean signalled = REAL(g_cond_wait_until)(cond, mutex, end_time);
  acquired(mutex);
  return signalled;
}

/* GLib's calls of its own locks do not come through here. So where it hands work to another
 * thread, the hand-over itself is told. */

typedef struct {
  GSourceFunc function;
  gpointer data;
} Call;

static gboolean make_call(gpointer given) {
  const Call* call = given;
  acquired(given);
  return call->function(call->data);
}

void g_main_context_invoke(GMainContext* context, GSourceFunc function, gpointer data) {
  Call* call = g_new(Call, 1);
  *call = (Call){function, data};
  releasing(call);
  g_main_context_invoke_full(context, G_PRIORITY_DEFAULT, make_call, call, g_free);
}

static void run_task(GTask* task, gpointer source, gpointer data, GCancellable* cancellable) {
  acquired(task);
  ((GTaskThreadFunc)g_object_get_data(G_OBJECT(task), "work"))(task, source, data, cancellable);
  releasing(task);
}

void g_task_run_in_thread(GTask* task, GTaskThreadFunc task_func) {
  g_object_set_data(G_OBJECT(task), "work", (gpointer)task_func);
  releasing(task);
  REAL(g_task_run_in_thread)(task, run_task);
}

static void finish_task(GObject* source, GAsyncResult* task, gpointer data) {
  acquired(task);
  ((GAsyncReadyCallback)g_object_get_data(G_OBJECT(task), "finish"))(source, task, data);
}

GTask* g_task_new(gpointer source_object, GCancellable* cancellable, GAsyncReadyCallback callback,
                  gpointer callback_data) {
  GTask* task =
      REAL(g_task_new)(source_object, cancellable, callback ? finish_task : NULL, callback_data);
  g_object_set_data(G_OBJECT(task), "finish", (gpointer)callback);
  return task;
}

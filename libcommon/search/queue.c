#include "libcommon/search/queue.h"

#include <math.h>

/* A bucket with more entries than this is left to the heap to order. */
enum { SHORT_BUCKET = 8 };

void queue_tune(Queue *queue, double usual_step, bool whole_keys) {
    assert(!queue->occupied_words && !queue->heap.size && usual_step > 0);
    queue->one_key_a_bucket = whole_keys && usual_step < (double)QUEUE_SPAN;
    queue->buckets_per_unit = queue->one_key_a_bucket ? 1 : MIN((double)QUEUE_SPAN / (1.25 * usual_step), 1e100);
    queue_advance(queue, 0);
}

void queue_add_entries(Queue *queue) {
    const size_t first = MAX(queue->room, 1);
    queue->entries = enlarge(queue->entries, &queue->room, first + 1, sizeof *queue->entries);
    if (queue->room > UINT32_MAX) out_of_memory();
    for (size_t at = first; at < queue->room; at++) queue->entries[at].next = (uint32_t)((at + 1) % queue->room);
    queue->free = (uint32_t)first;
}

/* Brings a short bucket's least key to its head. False where the bucket is long. */
static bool order_bucket(Queue *queue, uint32_t bucket) {
    QueueEntry *const head = &queue->entries[queue->heads[bucket]], *least = head;
    uint32_t length = 1;
    for (uint32_t at = head->next; at; at = queue->entries[at].next) {
        if (++length > SHORT_BUCKET) return false;
        least = queue->entries[at].key < least->key ? &queue->entries[at] : least;
    }
    const QueueEntry first = *head;
    *head = (QueueEntry){least->key, least->item, first.next};
    *least = (QueueEntry){first.key, first.item, least->next};
    return true;
}

static void spill_bucket(Queue *queue, uint32_t bucket) {
    while (queue->heads[bucket]) {
        const Keyed entry = queue_unlink(queue, bucket);
        heap_push(&queue->heap, entry.key, entry.item);
    }
}

bool queue_pop_slowly(Queue *queue, Keyed *least) {
    if (queue->occupied_words) {
        const int64_t first = queue_first_bucket(queue);
        const uint32_t bucket = (uint32_t)first % QUEUE_BUCKETS;
        if (!queue->one_key_a_bucket && !order_bucket(queue, bucket)) {
            spill_bucket(queue, bucket);
        } else if (!queue->heap.size || queue->heap.entries->key >= queue->entries[queue->heads[bucket]].key) {
            queue_advance(queue, first);
            *least = queue_unlink(queue, bucket);
            return true;
        }
    }
    if (!queue->heap.size) return false;
    *least = heap_pop(&queue->heap);
    /* Past the range of exact bucket numbers the ring stays behind, and the heap does all the work. */
    const double position = least->key * queue->buckets_per_unit;
    if (position < 0x1p52) queue_advance(queue, (int64_t)position);
    return true;
}

void queue_clear(Queue *queue, uint64_t *marks) {
    while (queue->occupied_words)
        marks[queue_unlink(queue, (uint32_t)queue_first_bucket(queue) % QUEUE_BUCKETS).item] = 0;
    while (queue->heap.size) marks[queue->heap.entries[--queue->heap.size].item] = 0;
    queue_advance(queue, 0);
}

void queue_free(Queue *queue) {
    release(queue->entries);
    heap_free(&queue->heap);
}

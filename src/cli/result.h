/* A command's result is a JSON object. The report, --json and a sweep's row all come from it. */
#ifndef SW_CLI_RESULT_H
#define SW_CLI_RESULT_H

#include <json-c/json.h>
#include <stdbool.h>
#include <stdint.h>

json_object *sw_cli_object(void);

/* Each sets `key` in an object, or with a NULL key appends to an array. A number that is not finite
 * becomes null, and so does a NULL text or vector. The two containers are returned empty. */
void sw_cli_put_real(json_object *into, const char *key, double value);
void sw_cli_put_int(json_object *into, const char *key, int value);
void sw_cli_put_whole(json_object *into, const char *key, uint64_t value);
void sw_cli_put_bool(json_object *into, const char *key, bool value);
void sw_cli_put_text(json_object *into, const char *key, const char *text);
void sw_cli_put_vector(json_object *into, const char *key, const double *values, int count);
void sw_cli_put_null(json_object *into, const char *key);
json_object *sw_cli_put_object(json_object *into, const char *key);
json_object *sw_cli_put_array(json_object *into, const char *key);

/* Borrowed. What is absent, null or of another type gives NULL, NAN, 0 or "". */
json_object *sw_cli_get(const json_object *from, const char *key);
json_object *sw_cli_item(const json_object *array, size_t index);
size_t sw_cli_item_count(const json_object *array);
double sw_cli_real(const json_object *value);
double sw_cli_get_real(const json_object *from, const char *key);
uint64_t sw_cli_get_whole(const json_object *from, const char *key);
const char *sw_cli_get_text(const json_object *from, const char *key);

/* One line, which lives as long as `value`. */
const char *sw_cli_json_text(json_object *value);

#endif

/* The memory and the cores at hand, under limits that the test sets up. */
#include "core/cgroup.h"
#include "core/memory.h"
#include "support/dense_lmi.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static void the_tightest_cgroup_binds_and_cache_is_free(void **state)
{
    (void)state;
    static const char *const tree[][2] = {
        {"job", NULL},
        {"job/memory.max", "1000\n"},
        {"job/memory.current", "700\n"},
        {"job/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"},
        {"job/task", NULL},
        {"job/task/memory.max", "max\n"},
        {"memory", NULL},
        {"memory/memory.limit_in_bytes", "500\n"},
        {"memory/memory.usage_in_bytes", "100\n"},
        {"job/cpu.max", "250000 100000\n"},
        {"job/task/cpu.max", "max 100000\n"},
        {"cpu", NULL},
        {"cpu/cpu.cfs_quota_us", "-1\n"},
        {"cpu/cpu.cfs_period_us", "100000\n"},
        {"cpu/job", NULL},
        {"cpu/job/cpu.cfs_quota_us", "50000\n"},
        {"cpu/job/cpu.cfs_period_us", "100000\n"},
        {"v2", "0::/job/task\n"},
        {"v1", "5:cpuacct,cpu:/job\n4:memory:/unseen/from/here\n"},
        {"free", "3:cpuset:/job\n0::/\n"},
    };
    enum { FILES = sizeof tree / sizeof *tree };
    char root[] = "/tmp/spectrawalk-test.XXXXXX";
    assert_non_null(mkdtemp(root));
    assert_int_equal(chdir(root), 0);
    for (int i = 0; i < FILES; i++) {
        FILE *const file = tree[i][1] ? fopen(tree[i][0], "we") : NULL;
        assert_true(file ? fputs(tree[i][1], file) >= 0 && fclose(file) == 0
                         : mkdir(tree[i][0], 0700) == 0);
    }
    assert_close(sw_memory_in_cgroups("v2", root), 600.0, 0.0);
    assert_close(sw_memory_in_cgroups("v1", root), 400.0, 0.0);
    assert_true(isinf(sw_memory_in_cgroups("free", root)));
    assert_close(sw_cores_in_cgroups("v2", root), 2.5, 0.0);
    assert_close(sw_cores_in_cgroups("v1", root), 0.5, 0.0);
    assert_true(isinf(sw_cores_in_cgroups("free", root)));
    for (int i = FILES - 1; i >= 0; i--)
        assert_int_equal(remove(tree[i][0]), 0);
    assert_int_equal(rmdir(root), 0);
}

static void an_address_space_limit_refuses_a_request(void **state)
{
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_AS, &before), 0);
    struct rlimit limit = before;
    if (limit.rlim_cur == RLIM_INFINITY)
        limit.rlim_cur = (rlim_t)1 << 50U;
    assert_int_equal(setrlimit(RLIMIT_AS, &limit), 0);
    assert_ok(*state, sw_memory_require(*state, 2e8, "a test"));
    limit.rlim_cur -= (rlim_t)(sw_memory_at_hand().process - 1e8);
    assert_int_equal(setrlimit(RLIMIT_AS, &limit), 0);
    const sw_status status = sw_memory_require(*state, 2e8, "a test");
    assert_int_equal(setrlimit(RLIMIT_AS, &before), 0);
    assert_int_equal(status, SW_ERR_MEMORY);
    assert_message(*state, "a test needs 200 MB of memory");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tightest_cgroup_binds_and_cache_is_free),
        context_test(an_address_space_limit_refuses_a_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

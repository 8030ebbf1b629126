#include "formats/records/row_keys.h"

const RowKeys CUSTOMER_ROWS = {"customers", "labels", "customer_points", "customer_snaps", "customer_columns"};
const RowKeys FIXED_ROWS = {"fixed", "fixed_labels", "fixed_points", "fixed_snaps", "fixed_columns"};
const RowKeys PLANNED_ROWS = {"planned_sites", "planned_labels", "planned_points", "planned_snaps", "planned_columns"};
const RowKeys CANDIDATE_ROWS = {"candidates", "candidate_labels", "candidate_points", "candidate_snaps",
                                "candidate_columns"};
const RowKeys RIVAL_ROWS = {"rival_sites", "rival_labels", "rival_points", "rival_snaps", "rival_columns"};

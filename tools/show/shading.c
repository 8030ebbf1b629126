/* What a map of a market or of backup shows in place of each site's district. */
#include "tools/show/naming.h"
#include "tools/show/scene.h"
#include "tools/show/trade.h"
#include "tools/show/units.h"

const Shade *shades_of(Shading shading) {
    static const Shade shares[] = {{0, "#d9730d", "our share is under 10%"}, {0.1, "#f2b979", "10% to 25%"},
                                   {0.25, "#94bfdf", "25% to 50%"},          {0.5, "#3b86c0", "50% to 75%"},
                                   {0.75, "#0b4a80", "75% or more"},         {0, NULL, NULL}};
    static const Shade counts[] = {{1, "#e8a33d", "covered once"},
                                   {2, "#3b86c0", "covered twice"},
                                   {3, "#0b4a80", "covered three times or more"},
                                   {0, NULL, NULL}};
    assert(shading != BY_SITE);
    return shading == BY_SHARE ? shares : counts;
}

uint32_t customer_shade(Shading shading, const Plan *plan, uint32_t customer) {
    const Shade *shades = shades_of(shading);
    const CustomerTrade trade = plan->trade ? plan->trade[customer] : (CustomerTrade){1, 1};
    const double value = shading == BY_SHARE ? trade.share : trade.in_reach;
    uint32_t shade = 0;
    while (shades[shade + 1].colour && value >= shades[shade + 1].least) shade++;
    return shade;
}

void scene_take_trade(Scene *scene, const Plan *plan) {
    scene->shading = is_market(plan) ? BY_SHARE : is_backup(plan) ? BY_BACKUP : BY_SITE;
    scene->rivals = NEW(Marker, plan->rival_count);
    uint32_t *order = rivals_by_loss(plan);
    Buffer title = {0};
    for (uint32_t i = 0; i < plan->rival_count; i++) {
        const Site *rival = &plan->sites[order[i]];
        scene->rivals[scene->rival_count++] =
            (Marker){.at = rival->at,
                     .id = names_add(&scene->captions, plan->id),
                     .caption = names_add(&scene->captions, site_title(plan, order[i], &title)),
                     .is_rival = true,
                     .trade = rival->trade,
                     .trade_change = difference(rival->trade, rival->trade_before),
                     .share = rival->trade / plan->problem.total_weight,
                     .fullness = NAN};
    }
    buffer_free(&title);
    release(order);
}

//! Finds the classes whose code can run, which are the ones that must be complete.

use super::*;

impl Builder<'_> {
    pub(super) fn find_live_classes(&mut self) {
        let classes = &mut self.table.classes;
        classes[ClassId::ROOT].is_live = true;
        // Each class in use, with the live class that brought it into use.
        let mut in_use = vec![(ClassId::ROOT, ClassId::ROOT)];
        let mut needed = Vec::new();
        while let Some((class, user)) = in_use.pop() {
            for at in 0..classes[class].nested.len() {
                let nested = classes[class].nested[at];
                let it = &mut classes[nested];
                if !it.is_abstract && !it.is_live {
                    it.is_live = true;
                    in_use.push((nested, nested));
                }
            }
            let containers = classes[class].mixins.iter().map(|it| it.container);
            needed.extend(containers.filter(|&it| !classes[it].is_in_use()).map(|it| (it, user)));
            while in_use.is_empty()
                && let Some((container, user)) = needed.pop()
            {
                if !classes[container].is_in_use() {
                    classes[container].needed_by = Some(user);
                    in_use.push((container, user));
                }
            }
        }
        for &class in self.table.order.iter().rev() {
            if classes[class].may_be_inner || classes[class].nesting == Nesting::Inner {
                classes[class].may_be_inner = true;
                for at in 0..classes[class].parents.len() {
                    let parent = classes[class].parents[at].class;
                    classes[parent].may_be_inner = true;
                }
            }
        }
    }
}
